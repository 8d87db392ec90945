import type { Account } from './account.ts'
import type { SessionBridge } from './bridge.ts'
import { introduceByBungeeCord } from './bungeecord.ts'
import { type Introduction, openingFor } from './introduction.ts'
import { introduceByVelocity } from './velocity.ts'
import { introduceByVouching } from './vouching.ts'

/** How a server learns who a player is. */
export type Identity =
  | { method: 'bridge'; bridge: SessionBridge }
  | { method: 'velocity'; secret: string }
  | { method: 'bungeecord'; token: string | undefined }

export function introduce(account: Account, identity: Identity | undefined): Introduction {
  switch (identity?.method) {
    case 'bridge':
      return introduceByVouching(account, identity.bridge)
    case 'velocity':
      return introduceByVelocity(account, identity.secret)
    case 'bungeecord':
      return introduceByBungeeCord(account, identity.token)
    case undefined:
      // The key stays behind: the server would check it against the offline UUID.
      return account.isAuthenticated ? openingFor(account) : account
  }
}
