// Where a region's bytes are: in a file or in memory.

import {
  closeSync,
  constants,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  rmSync,
  writeFileSync,
  writeSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { RussetError } from '../codec/errors.ts'
import { renamePatiently } from '../codec/held-files.ts'
import { syncFolder } from '../codec/sync-folder.ts'
import { readIfPresent } from './region-folder.ts'

export interface Storage {
  size(): number
  /** Bytes past the end read as zero. */
  read(start: number, length: number): Buffer
  write(start: number, bytes: Buffer): void
  /** No later write may reach the disk before an earlier one. */
  flush(): void
  readExternal(name: string): Buffer | undefined
  /** Whole or not at all. */
  writeExternal(name: string, payload: Buffer): void
  removeExternal(name: string): void
  close(): void
}

export type OpenMode = 'read' | 'write' | 'create'

const OPEN_FLAGS = {
  read: constants.O_RDONLY,
  write: constants.O_RDWR,
  create: constants.O_RDWR | constants.O_CREAT,
}

export class FileStorage implements Storage {
  readonly #file: number
  readonly #folder: string
  readonly #syncs: boolean

  constructor(path: string, mode: OpenMode, syncs = true) {
    this.#file = openSync(path, OPEN_FLAGS[mode])
    this.#folder = dirname(path)
    this.#syncs = syncs
    if (!fstatSync(this.#file).isFile()) {
      this.close()
      throw new RussetError('not-a-region', 'this is not a file', { place: path })
    }
  }

  size(): number {
    return fstatSync(this.#file).size
  }

  read(start: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length)
    for (let at = 0; at < length; ) {
      const count = readSync(this.#file, bytes, at, Math.min(length - at, 2 ** 30), start + at)
      if (count === 0) return bytes.fill(0, at)
      at += count
    }
    return bytes
  }

  write(start: number, bytes: Buffer): void {
    for (let at = 0; at < bytes.length; )
      at += writeSync(this.#file, bytes, at, bytes.length - at, start + at)
  }

  flush(): void {
    if (this.#syncs) fsyncSync(this.#file)
  }

  readExternal(name: string): Buffer | undefined {
    return readIfPresent(join(this.#folder, name))
  }

  writeExternal(name: string, payload: Buffer): void {
    const path = join(this.#folder, name)
    const staged = `${path}.tmp`
    try {
      writeFileSync(staged, payload, { flush: this.#syncs, mode: fstatSync(this.#file).mode & 0o777 })
      renamePatiently(staged, path)
    } finally {
      rmSync(staged, { force: true })
    }
    if (this.#syncs) syncFolder(this.#folder)
  }

  removeExternal(name: string): void {
    rmSync(join(this.#folder, name), { force: true })
  }

  close(): void {
    closeSync(this.#file)
  }
}

export class MemoryStorage implements Storage {
  /** All zeros from `#size` on. */
  #bytes: Buffer
  #size: number
  readonly #externals: Map<string, Uint8Array>

  constructor(bytes: Uint8Array, externals: Map<string, Uint8Array>) {
    this.#bytes = Buffer.from(bytes)
    this.#size = bytes.length
    this.#externals = externals
  }

  size(): number {
    return this.#size
  }

  read(start: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length)
    return bytes.fill(0, start < this.#size ? this.#bytes.copy(bytes, 0, start, start + length) : 0)
  }

  write(start: number, bytes: Buffer): void {
    this.#size = Math.max(this.#size, start + bytes.length)
    if (this.#size > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], this.#size * 2)
    bytes.copy(this.#bytes, start)
  }

  flush(): void {}

  readExternal(name: string): Buffer | undefined {
    const payload = this.#externals.get(name)
    return payload && Buffer.from(payload)
  }

  writeExternal(name: string, payload: Buffer): void {
    this.#externals.set(name, Buffer.from(payload))
  }

  removeExternal(name: string): void {
    this.#externals.delete(name)
  }

  close(): void {}
}
