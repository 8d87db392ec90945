import { RussetError } from '../codec/errors.ts'

export { messageOf, RussetError } from '../codec/errors.ts'

/** The peer sent something that the protocol does not allow. */
export class ProtocolError extends RussetError {
  override readonly name: string = 'ProtocolError'
}

export function unexpectedPacket(id: number): ProtocolError {
  return new ProtocolError('unexpected-packet', `packet 0x${(id >>> 0).toString(16)} is not expected now`)
}
