/**
 * Replaces several files as one. Each new file is first staged beside its old one. Renaming the first of them
 * is the moment of decision: before it a kill leaves nothing changed, and after it `recoverSwaps` can finish.
 */
import { lstatSync, renameSync, rmSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { crc32 } from 'node:zlib'
import { RussetError } from '../codec/errors.ts'
import { namesIn, readIfPresent } from '../region/region-folder.ts'
import { makeFolder, syncFolder, writeDurably } from './durable-files.ts'
import { withScratchMemory } from './scratch-memory.ts'

export interface Replacement {
  path: string
  /** Empty for a file that is not there, as is `after` for one that is to go. */
  before: Buffer
  after: Buffer
}

interface Staged {
  path: string
  stagedPath: string
}

const FIRST = 'first'
/** The file's name, the swap's id, and `first` or the fingerprints that tell whether it is safe to finish. */
const STAGED_NAME = /^(.+)\.([\w-]+)\.(first|\w+-\w+)\.russet-tmp$/

/** `beforeDecision` runs once all files are staged, and `onAbandon` if the swap fails with nothing changed. */
export function swapFiles(
  id: string,
  replacements: Replacement[],
  hooks: { beforeDecision?: () => void; onAbandon?: () => void } = {},
): void {
  const staged: Staged[] = []
  try {
    for (const [index, { path, before, after }] of replacements.entries()) {
      const role = index === 0 ? FIRST : `${fingerprint(before)}-${fingerprint(after)}`
      staged.push({ path, stagedPath: `${path}.${id}.${role}.russet-tmp` })
      stage(staged.at(-1)!, after)
    }
    hooks.beforeDecision?.()
    renameSync(staged[0]!.stagedPath, staged[0]!.path)
  } catch (error) {
    hooks.onAbandon?.()
    discard(staged)
    throw error
  }
  for (const { stagedPath, path } of staged.slice(1)) renameSync(stagedPath, path)
  for (const { path } of staged) removeIfEmpty(path)
}

/** Finishes or abandons each swap that was interrupted in these folders. `onAbandon` runs before the latter. */
export function recoverSwaps(folders: string[], onAbandon: (id: string) => void): void {
  const swaps = new Map<string, (Staged & { role: string })[]>()
  for (const folder of folders) {
    for (const name of namesIn(folder)) {
      const [, target, id, role] = STAGED_NAME.exec(name) ?? []
      if (id === undefined) continue
      const file = { path: join(folder, target!), stagedPath: join(folder, name), role: role! }
      const others = swaps.get(id) ?? []
      swaps.set(id, role === FIRST ? [file, ...others] : [...others, file])
    }
  }
  for (const [id, files] of swaps) {
    if (files[0]!.role === FIRST) {
      onAbandon(id)
      discard(files)
    } else for (const file of files) finish(file, file.role)
  }
}

/** Tells the versions of one file apart. It is no defence against forgery. */
export function fingerprint(bytes: Uint8Array): string {
  return `${bytes.length.toString(16)}x${crc32(bytes).toString(16)}`
}

function stage({ path, stagedPath }: Staged, bytes: Buffer): void {
  const old = lstatSync(path, { throwIfNoEntry: false })
  if (old?.isSymbolicLink()) {
    throw new RussetError('linked-file', 'it is a symbolic link, which replacing it would break', {
      place: path,
    })
  }
  if (!old) makeFolder(dirname(path), statSync(dirname(dirname(path))))
  writeDurably(stagedPath, bytes, old ?? statSync(dirname(path)))
  if (!withScratchMemory((allocate) => readIfPresent(stagedPath, allocate)?.equals(bytes))) {
    throw new RussetError('verification-failed', 'it does not read back as written', { place: stagedPath })
  }
}

/** Backwards, because a swap without its first file counts as decided. */
function discard(staged: Staged[]): void {
  for (const { stagedPath } of staged.toReversed()) rmSync(stagedPath, { force: true })
}

function finish({ path, stagedPath }: Staged, fingerprints: string): void {
  const actual = [path, stagedPath].map((file) => fingerprint(readIfPresent(file) ?? Buffer.alloc(0)))
  // A server may have saved into the old file since, and that must not be lost.
  if (actual.join('-') === fingerprints) {
    renameSync(stagedPath, path)
    removeIfEmpty(path)
  } else rmSync(stagedPath)
  syncFolder(dirname(path))
}

function removeIfEmpty(path: string): void {
  if (statSync(path).size === 0) rmSync(path)
}
