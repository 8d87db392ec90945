import { RussetError } from '../codec/errors.ts'
import { formatBytes, formatCount } from '../codec/wording.ts'

/** Few enough for a zip without the 64-bit extension. */
const MAX_FILES = 65_000
const MAX_BYTES = 2 ** 30

/** Returns a function to call with each file's size before it is read, which throws once they are too much. */
export function sizeGuard(): (size: number) => void {
  let [files, bytes] = [0, 0]
  return (size) => {
    files++
    bytes += size
    if (files <= MAX_FILES && bytes <= MAX_BYTES) return
    const reason = `a pack may hold at most ${formatCount(MAX_FILES)} files and ${formatBytes(MAX_BYTES)}`
    throw new RussetError('pack-too-large', reason)
  }
}
