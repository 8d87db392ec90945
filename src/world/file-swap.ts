/**
 * Replaces the files of a region as one. Each new file is first staged beside its old one. Replacing the first
 * is the moment of decision: before it a kill leaves nothing changed, and after it `swap-recovery.ts` can finish.
 */

import { lstatSync, type Stats, statSync } from 'node:fs'
import { dirname } from 'node:path'
import { crc32 } from 'node:zlib'
import { messageOf, RussetError } from '../codec/errors.ts'
import { removePatiently, renamePatiently } from '../codec/held-files.ts'
import { syncFolder } from '../codec/sync-folder.ts'
import { type Access, makeFolder, writeDurably } from './durable-files.ts'

export interface Replacement {
  path: string
  /** Empty for a file that is not there. */
  before: Buffer
  /** Undefined for a file that is to go. */
  after: Buffer | undefined
  /** For a file that is not there, in place of what its folder suggests. */
  access?: Partial<Access> | undefined
}

/** One file of a swap. */
export interface Step {
  path: string
  /** The new file, or an empty one that stands for a removal. */
  stagedPath: string
  isRemoval: boolean
}

export interface SwapHooks<File> {
  /** Runs once all files are staged. They come in the order of replacement, with the old ones' status. */
  beforeDecision?: (files: [File, Stats | undefined][]) => void
  /** Runs if the swap fails with nothing changed. */
  onAbandon?: () => void
}

/** The file's name, the swap's id, the step's number, and what the file is before and after. */
export const STAGED_NAME = /^(.+)\.([\w-]+)\.(\d+)\.(\w+)-(\w+)\.russet-tmp$/
/** In place of the fingerprint of a file that is to go. */
export const GONE = 'gone'
/** The first step is never left to a later run, so it does without fingerprints. */
const ANY = 'any'

export function swapFiles<File extends Replacement>(
  id: string,
  replacements: File[],
  hooks: SwapHooks<File> = {},
): void {
  const files = replacements.toSorted((a, b) => rankOf(a) - rankOf(b))
  const steps = files.map((file, index) => stepFor(id, file, index))
  const first = steps[0]!
  let isDeciding = false
  try {
    const staged = files.map((file, index): [File, Stats | undefined] => [file, stage(file, steps[index]!)])
    hooks.beforeDecision?.(staged)
    isDeciding = true
    if (first.isRemoval) renamePatiently(first.path, first.stagedPath)
    else renamePatiently(first.stagedPath, first.path)
  } catch (error) {
    // Over a network, a rename can happen and report failure all the same.
    if (isDeciding && !isUndecided(first)) throw unfinished(error)
    hooks.onAbandon?.()
    discard(steps)
    throw error
  }
  try {
    complete(steps)
  } catch (error) {
    throw unfinished(error)
  }
}

/** The decision takes away the first step's staged file, or for a removal moves the old file onto it. */
export function isUndecided(first: Step): boolean {
  const staged = statSync(first.stagedPath, { throwIfNoEntry: false })
  return staged !== undefined && (!first.isRemoval || staged.size === 0)
}

/** For any step but the first. */
export function carryOut({ path, stagedPath, isRemoval }: Step): void {
  if (isRemoval) for (const file of [path, stagedPath]) removePatiently(file)
  else renamePatiently(stagedPath, path)
}

/** Backwards, so that what a kill leaves is a shorter swap that is just as safe. */
export function discard(steps: Step[]): void {
  for (const { stagedPath } of steps.toReversed()) {
    if (lstatSync(stagedPath, { throwIfNoEntry: false })) removePatiently(stagedPath)
  }
}

/** Tells the versions of one file apart. It is no defence against forgery. */
export function fingerprint(bytes: Uint8Array = new Uint8Array()): string {
  return `${bytes.length.toString(16)}x${crc32(bytes).toString(16)}`
}

function complete(steps: Step[]): void {
  if (steps[0]!.isRemoval) removePatiently(steps[0]!.stagedPath)
  // Not every file system keeps renames in order through a power cut, and a region must find its external files.
  const mustKeepOrder = steps.some(isExternal)
  for (let index = 1; index < steps.length; index++) {
    if (mustKeepOrder) syncFolder(dirname(steps[index - 1]!.path))
    carryOut(steps[index]!)
  }
}

/** Under a code of its own, so that nobody tries again what only recovery can finish. */
function unfinished(cause: unknown): RussetError {
  return new RussetError(
    'unfinished-change',
    `it failed once the change was under way: ${messageOf(cause)}`,
    { cause },
  )
}

/** An external file comes before the region that points to it, and goes after. */
function rankOf(file: Replacement): number {
  return isExternal(file) ? (file.after ? -1 : 1) : 0
}

function isExternal({ path }: { path: string }): boolean {
  return path.endsWith('.mcc')
}

function stepFor(id: string, { path, before, after }: Replacement, index: number): Step {
  const describe = (bytes: Buffer) => (index === 0 ? ANY : fingerprint(bytes))
  const versions = `${describe(before)}-${after ? describe(after) : GONE}`
  return { path, stagedPath: `${path}.${id}.${index}.${versions}.russet-tmp`, isRemoval: !after }
}

function stage({ path, after, access }: Replacement, { stagedPath }: Step): Stats | undefined {
  const old = lstatSync(path, { throwIfNoEntry: false })
  if (old?.isSymbolicLink()) {
    throw new RussetError('linked-file', 'it is a symbolic link, which replacing it would break', {
      place: path,
    })
  }
  writeDurably(stagedPath, after ? [after] : [], old ?? { ...accessInFolder(dirname(path)), ...access })
  return old
}

function accessInFolder(path: string): Access {
  const parent = statSync(dirname(path))
  makeFolder(path, parent)
  const folder = statSync(path)
  // Another thread may have made the folder and not yet handed it over.
  const { uid, gid } = folder.uid === 0 && parent.uid !== 0 ? parent : folder
  return { uid, gid, mode: folder.mode }
}
