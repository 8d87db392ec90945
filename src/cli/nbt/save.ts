import { randomBytes } from 'node:crypto'
import { existsSync, renameSync, rmSync, statSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { RussetError } from '../../codec/errors.ts'
import { printable } from '../../codec/wording.ts'
import { realPathOf } from '../../datapack/save.ts'
import { type Access, syncFolder, writeDurably } from '../../world/durable-files.ts'
import { isFolder, openWorld, type World } from '../../world/layout.ts'
import { lockWorlds } from '../../world/lock.ts'

/** Runs `work` with the lock of each world that `path` is in. */
export function underWorldLock<T>(path: string, work: () => T): T {
  const release = lockWorlds(worldsAround(path), 'write')
  try {
    return work()
  } finally {
    release()
  }
}

/** A kill leaves the old file or the new. A link is followed, and a file that is there keeps its owner and mode. */
export function saveFile(path: string, bytes: Buffer): void {
  const target = realPathOf(path)
  const old = statSync(target, { throwIfNoEntry: false })
  if (old ? !old.isFile() : !isFolder(dirname(target))) {
    throw new RussetError('no-file', old ? 'it is not a regular file' : 'its folder does not exist', {
      place: printable(path),
    })
  }
  const staged = `${target}.${randomBytes(6).toString('hex')}.russet-tmp`
  try {
    writeDurably(staged, [bytes], old ?? accessOfNewFile(target))
    renameSync(staged, target)
  } finally {
    rmSync(staged, { force: true })
  }
  syncFolder(dirname(target))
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

function worldsAround(path: string): World[] {
  // A link may lead into a world, or out of one.
  const folders = new Set([resolve(path), realPathOf(path)].flatMap(foldersAbove))
  const has = (folder: string, name: string) => existsSync(join(folder, name))
  return (
    [...folders]
      .filter((folder) => has(folder, 'session.lock') || has(folder, 'level.dat'))
      .map((folder) => openWorld(folder))
      // A copy of a level.dat among other files makes no world, and should leave no lock file there.
      .filter(({ root, dimensions }) => has(root, 'session.lock') || dimensions.length > 0)
  )
}

function foldersAbove(path: string): string[] {
  const parent = dirname(path)
  return parent === path ? [] : [parent, ...foldersAbove(parent)]
}
