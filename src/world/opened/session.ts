import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { codeOf, RussetError } from '../../codec/errors.ts'
import type { Position } from '../../region/coordinates.ts'
import { RegionFile } from '../../region/region-file.ts'
import { FileStorage } from '../../region/storage.ts'
import { Lru } from './lru.ts'

/** Where some bytes are in the spill file. */
export interface Spilled {
  start: number
  length: number
}

export interface SessionOptions {
  isWritable: boolean
  maxOpenFiles?: number | undefined
}

/** What the dimensions of an opened world share: region files open for reading, and a file for unsaved chunks. */
export class Session {
  readonly #path: string
  readonly #isWritable: boolean
  readonly #files: Lru<RegionFile>
  #spill: FileStorage | undefined
  #isClosed = false

  constructor(path: string, { isWritable, maxOpenFiles = 32 }: SessionOptions) {
    this.#path = path
    this.#isWritable = isWritable
    this.#files = new Lru(checkedCount('maxOpenFiles', maxOpenFiles), (file) => file.storage.close())
  }

  check(purpose: 'read' | 'write'): void {
    if (this.#isClosed) throw new RussetError('closed', 'the world has been closed', { place: this.#path })
    if (purpose === 'write' && !this.#isWritable) {
      throw new RussetError('read-only', "the world was opened without mode: 'write'", { place: this.#path })
    }
  }

  /** Good until the next call. */
  regionFile(path: string, region: Position): RegionFile | undefined {
    return this.#files.obtain(path, () => {
      try {
        return new RegionFile(new FileStorage(path, 'read'), region)
      } catch (error) {
        if (codeOf(error) === 'ENOENT') return undefined
        throw error
      }
    })
  }

  closeRegionFiles(): void {
    this.#files.releaseAll()
  }

  spill(bytes: Buffer): Spilled {
    this.#spill ??= namelessFile()
    const start = this.#spill.size()
    this.#spill.write(start, bytes)
    return { start, length: bytes.length }
  }

  readSpilled({ start, length }: Spilled): Buffer {
    return this.#spill!.read(start, length)
  }

  dropSpilled(): void {
    this.#spill?.close()
    this.#spill = undefined
  }

  close(): void {
    this.#isClosed = true
    this.closeRegionFiles()
    this.dropSpilled()
  }
}

export function checkedCount(name: string, count: number): number {
  if (Number.isInteger(count) && count > 0) return count
  throw new RussetError('bad-option', `${name} must be a whole number above zero, not ${count}`)
}

/** Without a name, it goes when the process does, however that ends. */
function namelessFile(): FileStorage {
  const folder = mkdtempSync(join(tmpdir(), 'russet-'))
  const file = new FileStorage(join(folder, 'unsaved'), 'create')
  try {
    rmSync(folder, { recursive: true })
  } catch {
    // Some file systems keep the name of an open file, which leaves only an empty folder behind.
  }
  return file
}
