// Velocity's modern forwarding: the server asks who the player is, and gets a signed answer.
import { createHmac } from 'node:crypto'
import { PROTOCOL } from '../../protocol/states.ts'
import { WireWriter } from '../../protocol/wire.ts'
import type { Account } from './account.ts'
import { type Introduction, openingFor } from './introduction.ts'

export const VELOCITY_CHANNEL = 'velocity:player_info'

const VERSION = { plain: 1, withKey: 2, withKeyAndHolder: 3, withChatSession: 4 } as const

export function introduceByVelocity(account: Account, secret: string): Introduction {
  let wasAsked = false
  return {
    ...openingFor(account, account.key),
    playerInfo(request) {
      wasAsked = true
      const info = writePlayerInfo(account, chooseVersion(account, request[0] ?? VERSION.plain))
      return Buffer.concat([createHmac('sha256', secret).update(info).digest(), info])
    },
    doubtSuccess: () =>
      wasAsked
        ? undefined
        : "the server did not ask for Velocity's forwarding data, so it lets anyone in under any name. " +
          'Turn Velocity support on in the server, with a secret',
  }
}

function chooseVersion({ table: { protocol }, key }: Account, highest: number): number {
  let fitting: number = VERSION.plain
  if (protocol >= PROTOCOL.v1_19_3) fitting = VERSION.withChatSession
  else if (key) fitting = protocol >= PROTOCOL.v1_19_1 ? VERSION.withKeyAndHolder : VERSION.withKey
  // The versions between are for other kinds of key, so the only one to fall back on is the first.
  return fitting <= highest ? fitting : VERSION.plain
}

function writePlayerInfo({ address, profile, key }: Account, version: number): Buffer {
  const writer = new WireWriter().varInt(version).string(address)
  writer.uuid(profile.id).string(profile.name).properties(profile.properties)
  if (version === VERSION.withKey || version === VERSION.withKeyAndHolder) writer.raw(key!.fields)
  // The holder is the account and not the UUID in Login Start, or a player could bring someone else's key.
  if (version === VERSION.withKeyAndHolder) writer.bool(true).uuid(profile.id)
  return writer.finish()
}
