import { existsSync } from 'node:fs'
import { join } from 'node:path'

/** Where the shipped plugin `keep` has players' claims, if there are any. */
export function claimsFileIn(stateDir: string): string | undefined {
  return [join(stateDir, 'plugins', 'keep', 'claims.json')].find(existsSync)
}

/** Players were promised their land, so it must not go because a line is missing from `russet.yml`. */
export function unheededClaims(stateDir: string, pluginNames: string[]): string | undefined {
  const file = pluginNames.includes('keep') ? undefined : claimsFileIn(stateDir)
  return (
    file &&
    `the plugin keep is not loaded to protect players' claims; set it under plugins, or delete ${file}`
  )
}
