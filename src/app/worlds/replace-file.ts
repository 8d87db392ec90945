import { existsSync, realpathSync, rmSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { renamePatiently } from '../../codec/held-files.ts'
import { syncFolder } from '../../codec/sync-folder.ts'
import { writeDurably } from '../../world/durable-files.ts'

/** All at once. A link stays a link, and the file keeps its owner and mode. */
export function replaceFile(path: string, bytes: Uint8Array): void {
  const isThere = existsSync(path)
  const real = isThere ? realpathSync(path) : path
  const draft = `${real}.tmp`
  try {
    rmSync(draft, { force: true })
    writeDurably(draft, [bytes], statSync(isThere ? real : dirname(real)))
    renamePatiently(draft, real)
    syncFolder(dirname(real))
  } finally {
    rmSync(draft, { force: true })
  }
}
