import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'

/**
 * With links resolved and names spelt as on the disk, as far as the path exists. On Windows and macOS `World` and
 * `world` are one folder, and must not pass for two.
 */
export function realPathOf(path: string): string {
  const full = resolve(path)
  if (!existsSync(full))
    return dirname(full) === full ? full : join(realPathOf(dirname(full)), basename(full))
  try {
    return realpathSync.native(full)
  } catch {
    // Windows cannot tell it on some RAM disks and network drives.
    return realpathSync(full)
  }
}
