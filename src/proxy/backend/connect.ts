import { connect } from 'node:net'
import { type Handshake, writeHandshake } from '../../protocol/handshake.ts'
import { Connection } from '../connection.ts'
import type { Address, Timeouts } from '../options.ts'

/** Connects to the server and queues the handshake. Rejects if the server does not accept in time. */
export function connectToBackend(
  address: Address,
  handshake: Handshake,
  timeouts: Pick<Timeouts, 'backend' | 'stall'>,
): Promise<Connection> {
  return new Promise((resolve, reject) => {
    const socket = connect(address.port, address.host)
    const connection = new Connection(socket, 'clientbound', timeouts.stall)
    connection.setDeadline(timeouts.backend, 'to accept a connection')
    void connection.closed.then(reject)
    socket.once('connect', () => {
      connection.clearDeadline()
      connection.send(writeHandshake(handshake))
      connection.outboundState = handshake.intent === 'status' ? 'status' : 'login'
      resolve(connection)
    })
  })
}
