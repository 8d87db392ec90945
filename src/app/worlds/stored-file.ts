import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import type { z } from 'zod'
import { codeOf } from '../../codec/errors.ts'
import { renamePatiently } from '../../codec/held-files.ts'
import { replaceFile } from '../../world/durable-files.ts'

/** JSON that is read when first needed. One that cannot be read counts as empty, and is set aside, not lost. */
export class StoredFile<Content> {
  readonly #path: string
  readonly #read: () => Content
  #content: Content | undefined
  #isUnreadable = false

  constructor(path: string, schema: z.ZodType<Content>, empty: Content, warn: (message: string) => void) {
    this.#path = path
    this.#read = () => {
      try {
        return schema.parse(JSON.parse(readFileSync(path, 'utf8')))
      } catch (error) {
        this.#isUnreadable = codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR'
        if (this.#isUnreadable) warn(`${path} is unreadable or from a newer Russet, and is not used`)
        return empty
      }
    }
  }

  get content(): Content {
    this.#content ??= this.#read()
    return this.#content
  }

  /** If it throws, nothing has changed. */
  update(changes: Partial<Content>): void {
    const content = { ...this.content, ...changes }
    mkdirSync(dirname(this.#path), { recursive: true })
    if (this.#isUnreadable && existsSync(this.#path)) renamePatiently(this.#path, `${this.#path}.unreadable`)
    this.#isUnreadable = false
    replaceFile(this.#path, Buffer.from(JSON.stringify(content)))
    this.#content = content
  }
}
