import {
  closeSync,
  constants,
  existsSync,
  linkSync,
  openSync,
  readdirSync,
  readlinkSync,
  rmSync,
  statSync,
} from 'node:fs'
import { basename, join } from 'node:path'
import { codeOf, messageOf, RussetError } from '../codec/errors.ts'
import { renamePatiently } from '../codec/held-files.ts'
import { realPathOf } from '../codec/real-path.ts'
import { writeDurably } from './durable-files.ts'
import { tryLock } from './file-lock.ts'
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
      if (!lockFolder(dir, purpose, files)) throw inUse(dir, 'its session.lock is held')
    }
    for (const world of worlds) refuseUnlockedServer(world)
  } catch (error) {
    release()
    throw error
  }
  return release
}

function foldersToLock({ root, dimensions }: World): string[] {
  const withOwnLock = dimensions.filter(({ dir }) => existsSync(join(dir, 'session.lock')))
  return [root, ...withOwnLock.map(({ dir }) => realPathOf(dir))]
}

/** False if another process has the lock. Adds the file that it opens to `files`. */
function lockFolder(dir: string, purpose: 'read' | 'write', files: number[]): boolean {
  const path = join(dir, 'session.lock')
  try {
    if (!existsSync(path)) {
      if (purpose === 'read') return true
      createLockFile(dir, path)
    }
    // What is in the file stays: servers before 1.16 stop saving when it changes.
    const file = openSync(path, purpose === 'read' ? constants.O_RDONLY : constants.O_RDWR)
    files.push(file)
    if (!tryLock(file, purpose === 'read')) return false
    if (purpose === 'write') rmSync(stagedPathOf(path), { force: true })
    return true
  } catch (cause) {
    if (codeOf(cause) === 'EBUSY') return false
    throw new RussetError('cannot-lock', `the world cannot be locked (${messageOf(cause)})`, {
      place: dir,
      cause,
    })
  }
}

/** It gets its owner before its name, for no server starts on a lock that it cannot open. Empty, it fits a full disk. */
function createLockFile(dir: string, path: string): void {
  const stagedPath = stagedPathOf(path)
  rmSync(stagedPath, { force: true })
  writeDurably(stagedPath, [], statSync(dir))
  try {
    // Unlike a rename, a link cannot replace a lock that a server has just made.
    linkSync(stagedPath, path)
  } catch {
    if (!existsSync(path)) renamePatiently(stagedPath, path)
  }
}

function stagedPathOf(path: string): string {
  return `${path}.russet-tmp`
}

/** Older servers hold no lock, but they do keep region files open, which Linux shows. */
function refuseUnlockedServer(world: World): void {
  if (process.platform !== 'linux' || (dataVersionOf(world) ?? 0) >= FIRST_LOCKING_DATA_VERSION) return
  const holder = orNone(() => readdirSync('/proc'))
    .filter((pid) => /^\d+$/.test(pid) && Number(pid) !== process.pid)
    .find((pid) => openRegionsOf(pid, world).length > 0)
  if (holder !== undefined) throw inUse(world.root, `process ${holder} has its region files open`)
}

/** By device and inode, since a server in a container knows them under other paths. */
function openRegionsOf(pid: string, { dimensions }: World): string[] {
  const folder = `/proc/${pid}/fd`
  return orNone(() => readdirSync(folder)).flatMap((fd) =>
    orNone(() => {
      const name = basename(readlinkSync(join(folder, fd)))
      if (!name.endsWith('.mca')) return []
      const open = identityOf(join(folder, fd))
      const paths = dimensions.map(({ dir }) => join(dir, 'region', name))
      return paths.filter((path) => existsSync(path) && identityOf(path) === open)
    }),
  )
}

function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true })
  return `${dev} ${ino}`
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
