// Putting a file or a whole folder in another's place, so that a kill leaves the old or the new.

import { existsSync, mkdtempSync, readdirSync, rmSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { renamePatiently } from '../codec/held-files.ts'

/** A younger work folder may belong to a save that is still running. */
const ABANDONED_AFTER_MS = 60 * 60 * 1000

/** `build` makes the replacement at the path that it is given. */
export async function replace(path: string, build: (staged: string) => Promise<void>): Promise<void> {
  // Both copies are one level down, where the game does not take them for packs.
  const work = mkdtempSync(join(dirname(path), workPrefixOf(path)))
  const [staged, old] = [join(work, 'new'), join(work, 'old')]
  const buildAndSwap = async () => {
    await build(staged)
    if (existsSync(path) && statSync(path).isDirectory()) renamePatiently(path, old)
    renamePatiently(staged, path)
  }
  try {
    const isCurrent = isCurrentFolder(path)
    await buildAndSwap()
    if (!isCurrent) return
    // The user's shell would be left in a deleted folder, so that very folder is refilled and swapped back.
    renamePatiently(old, staged)
    for (const name of readdirSync(staged)) rmSync(join(staged, name), { recursive: true })
    await buildAndSwap()
  } finally {
    if (existsSync(old) && !existsSync(path)) renamePatiently(old, path)
    rmSync(work, { recursive: true, force: true })
  }
}

/** Where a folder is, if a save was killed between its two renames. */
export function displacedCopyOf(path: string): string | undefined {
  const interrupted = workFoldersOf(resolve(path)).filter((work) => existsSync(join(work, 'new')))
  return interrupted.map((work) => join(work, 'old')).find(existsSync)
}

/** Puts back a displaced folder, and removes what killed saves left behind. */
export function recover(path: string): void {
  const displaced = existsSync(path) ? undefined : displacedCopyOf(path)
  if (displaced) renamePatiently(displaced, path)
  for (const work of workFoldersOf(path)) {
    const isAbandoned = Date.now() - statSync(work).mtimeMs > ABANDONED_AFTER_MS
    if (isAbandoned || (displaced && work === dirname(displaced))) rmSync(work, { recursive: true })
  }
}

function isCurrentFolder(path: string): boolean {
  if (!existsSync(path) || !existsSync('.')) return false
  const [folder, current] = [statSync(path, { bigint: true }), statSync('.', { bigint: true })]
  return folder.dev === current.dev && folder.ino === current.ino
}

function workFoldersOf(path: string): string[] {
  const names =
    existsSync(dirname(path)) && statSync(dirname(path)).isDirectory() ? readdirSync(dirname(path)) : []
  return names
    .filter((name) => name.slice(0, -6) === workPrefixOf(path))
    .map((name) => join(dirname(path), name))
}

/** `mkdtemp` adds six characters. */
function workPrefixOf(path: string): string {
  return `.${basename(path)}.russet-`
}
