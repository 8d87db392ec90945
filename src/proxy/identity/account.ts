import { createHash } from 'node:crypto'
import type { Handshake } from '../../protocol/handshake.ts'
import type { PlayerKey } from '../../protocol/login.ts'
import type { PacketTable } from '../../protocol/packet-table.ts'
import { dashedUuid } from '../../protocol/wire.ts'
import type { Profile } from '../session-server.ts'

/** All that it takes to log a player in to a server, at any time and without their client. */
export interface Account {
  readonly table: PacketTable
  /** As the client sent it, with whatever it appended to the host. */
  readonly handshake: Handshake
  /** As the client sent it. */
  readonly loginStart: Buffer
  /** The player's real IP address. */
  readonly address: string
  /** The session server's if `isAuthenticated`, and else made from the name that the client claimed. */
  readonly profile: Profile
  readonly isAuthenticated: boolean
  readonly key: PlayerKey | undefined
}

/** Who an offline-mode server takes a player of this name for. */
export function offlineProfile(name: string): Profile {
  const hash = createHash('md5').update(`OfflinePlayer:${name}`).digest()
  // Marked as a name-based UUID, version 3.
  hash[6] = (hash[6]! & 0x0f) | 0x30
  hash[8] = (hash[8]! & 0x3f) | 0x80
  return { id: dashedUuid(hash.toString('hex')), name, properties: [] }
}

export function undashedId({ id }: Profile): string {
  return id.replaceAll('-', '')
}
