import type { Frame } from '../../protocol/frame.ts'
import { type Handshake, withoutForwardingData } from '../../protocol/handshake.ts'
import { type PlayerKey, writeLoginStart } from '../../protocol/login.ts'
import type { Connection } from '../connection.ts'
import type { Account } from './account.ts'

/** The packets that open a login. */
export interface LoginOpening {
  handshake: Handshake
  loginStart: Buffer
}

/** One identity method's part in one login. Each `doubt` completes "the player was refused:". */
export interface Introduction extends LoginOpening {
  /** Answers the server's Encryption Request. Missing where the server should be in offline mode. */
  encrypt?(request: Frame, server: Connection): void
  /** The answer to the server's request for Velocity's forwarding data. */
  playerInfo?(request: Buffer): Buffer
  /** Why Login Success may not be for the player who was introduced; undefined if it is. */
  doubtSuccess?(success: Frame): string | undefined
  /** Why the server's Disconnect is the method's failure, and no verdict on the player; undefined if it is not. */
  doubtKick?(): string | undefined
}

/** In Russet's own words, since a server set up for BungeeCord would believe an identity appended to the host. */
export function openingFor({ table, handshake, profile }: Account, key?: PlayerKey): LoginOpening {
  return {
    handshake: { ...handshake, host: withoutForwardingData(handshake.host) },
    loginStart: writeLoginStart(table, profile.name, profile.id, key),
  }
}
