import { spawnSync } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const RUSSET = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url))

/** Runs the built command to its end. */
export function russet(args, options = {}) {
  return spawnSync(process.execPath, [RUSSET, ...args], { encoding: 'utf8', timeout: 50_000, ...options })
}
