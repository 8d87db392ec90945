import { existsSync, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { UsageError } from '../../codec/errors.ts'
import { realPathOf } from '../../codec/real-path.ts'
import { printable } from '../../codec/wording.ts'
import { type Access, replaceFile } from '../../world/durable-files.ts'
import { isFolder } from '../../world/layout.ts'
import { lockWorlds } from '../../world/lock.ts'
import { worldsAround } from '../../world/worlds-around.ts'

/** Runs `work` with the lock of each world that `path` is in. */
export function underWorldLock<T>(path: string, work: () => T): T {
  const release = lockWorlds(worldsAround(path), 'write')
  try {
    return work()
  } finally {
    release()
  }
}

export function saveFile(path: string, bytes: Buffer): void {
  const target = realPathOf(path)
  const old = existsSync(target) ? statSync(target) : undefined
  if (old ? !old.isFile() : !isFolder(dirname(target))) {
    throw new UsageError('no-file', old ? 'it is not a regular file' : 'its folder does not exist', {
      place: printable(path),
    })
  }
  replaceFile(target, bytes, old ?? accessOfNewFile(target))
}

/** In a world it is the server's, and anywhere else the user's own. */
function accessOfNewFile(path: string): Access {
  const folder = statSync(dirname(path))
  if (worldsAround(path).length > 0) return folder
  return {
    uid: process.geteuid?.() ?? folder.uid,
    gid: process.getegid?.() ?? folder.gid,
    mode: 0o666 & ~process.umask(),
  }
}
