import type { Claimant } from '../../plugin/host/decisions.ts'
import { Operators } from '../../server/operators.ts'
import type { Config } from '../config/load.ts'
import type { Log } from '../log.ts'

/**
 * Who is an operator to plugins and to `/russet`. Their commands never reach the server, so its password plugin
 * could not stop someone who has only typed an operator's name.
 */
export function operatorCheck({ server, proxy }: Config, log: Log): (who: Claimant) => boolean {
  const operators = new Operators(server.dir, log.warn)
  let hasExplained = false
  return (who) => {
    if (!operators.includes(who)) return false
    if (who.isAuthenticated || who.isCheckedByServer || proxy.trustNames) return true
    if (!hasExplained) {
      log.warn(
        `${who.name} is in ops.json, but is no operator to Russet, since nobody is known to check names. ` +
          'If only people you trust can reach the server, set proxy.trustNames to true',
      )
    }
    hasExplained = true
    return false
  }
}
