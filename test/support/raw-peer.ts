import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { onTestFinished } from 'vitest'
import { packet, RawConnection, sized, varInt } from './raw-wire.js'

export { frame, packet, sized, varInt } from './raw-wire.js'

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')

export function handshake(protocol, { intent = 2, host = 'localhost' } = {}) {
  return packet(0, varInt(protocol), sized(host), hex('63dd'), varInt(intent))
}

export function proxyLine(address) {
  return `PROXY ${address.includes(':') ? `TCP6 ${address} ::1` : `TCP4 ${address} 127.0.0.1`} 50000 25565\r\n`
}

/** A connection that ends with the test. */
export class RawPeer extends RawConnection {
  constructor(socket) {
    super(socket)
    onTestFinished(() => socket.destroy())
  }

  static connect(port) {
    return new RawPeer(connect(port, '127.0.0.1'))
  }

  /** For a proxy that trusts 127.0.0.1 to say where a connection comes from. */
  static connectAs(address, port) {
    const peer = RawPeer.connect(port)
    peer.socket.write(proxyLine(address))
    return peer
  }

  /** The text of the Disconnect packet that comes next, for versions and states in which it is JSON. */
  async kickMessage() {
    const bytes = await this.receive()
    const { text, translate } = JSON.parse(bytes.subarray(bytes.indexOf('{"')))
    return translate ?? text
  }
}

/** A listener whose connections the test takes in turn with `accept`. */
export async function startRawServer() {
  const peers = []
  const server = createServer((socket) => peers.push(new RawPeer(socket)))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => server.close())
  let taken = 0
  async function accept() {
    if (taken === peers.length) await once(server, 'connection')
    return peers[taken++]
  }
  return { server, peers, accept, port: server.address().port }
}

/** Sends a handshake and Login Start through the proxy, and returns both ends once the server has read them. */
export async function beginLogin(
  port,
  backend,
  protocol,
  { name = 'Steve', afterName = hex(''), ...options } = {},
) {
  const client = RawPeer.connect(port)
  client.send(handshake(protocol, options), packet(0, sized(name), afterName))
  const remote = await backend.accept()
  return { client, remote, received: [await remote.receive(), await remote.receive()] }
}

/** The same, carried on to play. For protocols before 764. */
export async function loginToPlay(port, backend, protocol, options = {}) {
  const ends = await beginLogin(port, backend, protocol, options)
  ends.remote.send(packet(2, Buffer.alloc(16), sized('Steve')))
  await ends.client.receive()
  return ends
}
