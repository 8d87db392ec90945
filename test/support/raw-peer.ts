// The wire format written out a second time, so that tests need not trust Russet's own.
import { createCipheriv, createDecipheriv } from 'node:crypto'
import { once } from 'node:events'
import { connect, createServer } from 'node:net'
import { deflateSync, inflateSync } from 'node:zlib'
import { onTestFinished } from 'vitest'

export const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')

export function varInt(value) {
  const rest = value >>> 7
  return rest === 0 ? Buffer.of(value) : Buffer.concat([Buffer.of((value & 127) | 128), varInt(rest)])
}

/** Bytes or text after their length. */
export function sized(content) {
  return Buffer.concat([varInt(Buffer.byteLength(content)), Buffer.from(content)])
}

export function packet(id, ...fields) {
  return Buffer.concat([varInt(id), ...fields])
}

export function frame(bytes, threshold = -1) {
  if (threshold < 0) return sized(bytes)
  return sized(bytes.length < threshold ? packet(0, bytes) : packet(bytes.length, deflateSync(bytes)))
}

export function handshake(protocol, { intent = 2, host = 'localhost' } = {}) {
  return packet(0, varInt(protocol), sized(host), hex('63dd'), varInt(intent))
}

export function proxyLine(address) {
  return `PROXY ${address.includes(':') ? `TCP6 ${address} ::1` : `TCP4 ${address} 127.0.0.1`} 50000 25565\r\n`
}

/** One end of a connection, driven packet by packet. */
export class RawPeer {
  threshold = -1
  unread = Buffer.alloc(0)
  #cipher
  #decipher
  #wake = () => {}

  constructor(socket) {
    this.socket = socket
    this.closed = new Promise((resolve) => socket.once('close', resolve)).then(() => this.#wake())
    socket.setNoDelay(true).on('error', () => {})
    socket.on('data', (chunk) => {
      this.unread = Buffer.concat([this.unread, this.#decipher?.update(chunk) ?? chunk])
      this.#wake()
    })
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

  encrypt(secret) {
    this.#cipher = createCipheriv('aes-128-cfb8', secret, secret)
    this.#decipher = createDecipheriv('aes-128-cfb8', secret, secret)
    this.unread = this.#decipher.update(this.unread)
  }

  /** All in one write. */
  send(...packets) {
    const bytes = Buffer.concat(packets.map((it) => frame(it, this.threshold)))
    this.socket.write(this.#cipher?.update(bytes) ?? bytes)
  }

  async read(length) {
    while (this.unread.length < length) {
      if (this.socket.closed) throw new Error('the connection was closed')
      await new Promise((resolve) => {
        this.#wake = resolve
      })
    }
    const bytes = this.unread.subarray(0, length)
    this.unread = this.unread.subarray(length)
    return bytes
  }

  async receive() {
    let length = 0
    for (let shift = 0, byte = 128; byte >= 128; shift += 7) {
      byte = (await this.read(1))[0]
      length += (byte & 127) << shift
    }
    const body = await this.read(length)
    if (this.threshold < 0) return body
    return body[0] === 0 ? body.subarray(1) : inflateSync(body.subarray(body.findIndex((it) => it < 128) + 1))
  }

  /** The text of the Disconnect packet that comes next, for versions and states in which it is JSON. */
  async kickMessage() {
    const bytes = await this.receive()
    return JSON.parse(bytes.subarray(bytes.indexOf('{"'))).text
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
export async function beginLogin(port, backend, protocol, { name = 'Steve', ...options } = {}) {
  const client = RawPeer.connect(port)
  client.send(handshake(protocol, options), packet(0, sized(name)))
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
