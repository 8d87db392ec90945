import { createRequire } from 'node:module'
import { messageOf, RussetError } from '../codec/errors.ts'
import { decodeMostlyUtf8 } from '../codec/text-file.ts'
import { readIfPresent } from '../region/region-folder.ts'

/** One value from a server's YAML file; undefined if the file or the key is not there. */
export function settingIn(path: string, ...keys: string[]): unknown {
  const bytes = readIfPresent(path)
  if (!bytes) return undefined
  // Loaded on demand: most worlds have no such file, and the parser would add a tenth to a short peel.
  const yaml: typeof import('yaml') = createRequire(import.meta.url)('yaml')
  let value: unknown
  try {
    value = yaml.parse(decodeMostlyUtf8(bytes), { uniqueKeys: false, logLevel: 'error' })
  } catch (cause) {
    throw new RussetError('bad-settings', messageOf(cause).split('\n')[0]!, { place: path, cause })
  }
  for (const key of keys) value = (value as Record<string, unknown> | null | undefined)?.[key]
  return value
}
