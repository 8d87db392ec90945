import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { realPathOf } from '../codec/real-path.ts'
import { openWorld, type World } from './layout.ts'

/** The worlds whose locks a change to any file at `path` must take. */
export function worldsAround(path: string): World[] {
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
