import { connect, type Socket } from 'node:net'
import { type Handshake, writeHandshake } from '../../protocol/handshake.ts'
import { type Endpoints, endpointsOf, writeProxyHeader } from '../addresses/proxy-protocol.ts'
import { Connection } from '../connection.ts'
import type { ProxyProtocolVersion, ServerAddress, Timeouts } from '../options.ts'
import { readIntoSharedBuffer } from '../shared-buffers.ts'

/** The player on whose behalf a connection is made. */
export interface Origin {
  endpoints: Endpoints
  /** The local address to connect from. */
  alias: string | undefined
}

/** Connects to the server and queues the handshake. Rejects if the server does not accept in time. */
export function connectToBackend(
  address: ServerAddress,
  handshake: Handshake,
  timeouts: Pick<Timeouts, 'backend' | 'stall'>,
  origin?: Origin,
): Promise<Connection> {
  return new Promise((resolve, reject) => {
    // Binding takes a port for longer than connecting does, so it is left out where it changes nothing.
    const from =
      origin?.alias && origin.alias !== '127.0.0.1' ? { localAddress: origin.alias, family: 4 } : {}
    const onread = readIntoSharedBuffer((lent) => connection.receiveLent(lent))
    const socket = connect({ host: address.host, port: address.port, onread, ...from })
    const connection: Connection = new Connection(socket, 'clientbound', timeouts.stall)
    connection.setDeadline(timeouts.backend, 'to accept a connection')
    void connection.closed.then(reject)
    socket.once('connect', () => {
      connection.clearDeadline()
      if (address.proxyProtocol) sendProxyHeader(socket, address.proxyProtocol, origin)
      connection.send(writeHandshake(handshake))
      connection.outboundState = handshake.intent === 'status' ? 'status' : 'login'
      resolve(connection)
    })
  })
}

/** For its own requests Russet gives its own address: not every server takes a header that has none. */
function sendProxyHeader(socket: Socket, version: ProxyProtocolVersion, origin: Origin | undefined): void {
  const own = endpointsOf(socket)
  const endpoints = origin?.endpoints ?? (own && { source: own.destination, destination: own.source })
  if (endpoints) socket.write(writeProxyHeader(version, endpoints))
}
