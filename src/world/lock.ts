import { closeSync, constants, existsSync, openSync, readdirSync, readlinkSync, statSync } from 'node:fs'
import { join, sep } from 'node:path'
import { tryLock } from 'fs-native-extensions'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { writeDurably } from './durable-files.ts'
import type { World } from './layout.ts'
import { dataVersionOf } from './level.ts'

/** 1.16, the first release to hold a lock of the operating system on `session.lock`. */
const FIRST_LOCKING_DATA_VERSION = 2566

/**
 * Takes the locks that a server would hold on these worlds, and returns what releases them. Locking to read
 * keeps a server out too, but creates nothing and works on a read-only disk.
 */
export function lockWorlds(worlds: World[], purpose: 'read' | 'write'): () => void {
  const files: number[] = []
  const release = () => {
    for (const file of files.splice(0)) closeSync(file)
  }
  try {
    for (const dir of new Set(worlds.flatMap(foldersToLock))) {
      const file = openLockFile(dir, purpose)
      if (file === undefined) continue
      files.push(file)
      if (!tryLock(file, { shared: purpose === 'read' })) throw inUse(dir, 'its session.lock is held')
    }
    for (const world of worlds) refuseUnlockedServer(world)
  } catch (error) {
    release()
    throw error
  }
  return release
}

function foldersToLock({ root, dimensions }: World): string[] {
  return [root, ...dimensions.map(({ dir }) => dir).filter((dir) => existsSync(join(dir, 'session.lock')))]
}

function openLockFile(dir: string, purpose: 'read' | 'write'): number | undefined {
  const path = join(dir, 'session.lock')
  try {
    if (purpose === 'read') return existsSync(path) ? openSync(path, 'r') : undefined
    // What is in the file stays: servers before 1.16 stop saving when it changes.
    if (!existsSync(path)) writeDurably(path, Buffer.from('☃'), statSync(dir))
    return openSync(path, constants.O_RDWR)
  } catch (cause) {
    if (codeOf(cause) === 'EBUSY') throw inUse(dir, 'its session.lock is held')
    throw new RussetError('cannot-lock', `the world cannot be locked (${messageOf(cause)})`, {
      place: dir,
      cause,
    })
  }
}

/** Older servers hold no lock, but they do keep region files open, which Linux shows. */
function refuseUnlockedServer(world: World): void {
  if (process.platform !== 'linux' || (dataVersionOf(world) ?? Infinity) >= FIRST_LOCKING_DATA_VERSION) return
  const isRegion = (path: string) => path.startsWith(world.root + sep) && path.endsWith('.mca')
  const holder = orNone(() => readdirSync('/proc'))
    .filter((pid) => /^\d+$/.test(pid) && Number(pid) !== process.pid)
    .find((pid) => openFilesOf(pid).some(isRegion))
  if (holder !== undefined) throw inUse(world.root, `process ${holder} has its region files open`)
}

function openFilesOf(pid: string): string[] {
  const folder = `/proc/${pid}/fd`
  return orNone(() => readdirSync(folder)).flatMap((fd) => orNone(() => [readlinkSync(`${folder}/${fd}`)]))
}

/** Processes end at any time, and those of other users cannot be seen. */
function orNone(list: () => string[]): string[] {
  try {
    return list()
  } catch {
    return []
  }
}

function inUse(place: string, evidence: string): RussetError {
  return new RussetError('world-locked', `the world is in use (${evidence}); stop the server first`, {
    place,
  })
}
