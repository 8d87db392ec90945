import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createJiti, type Jiti, type ModuleCache, type TransformOptions } from 'jiti'
import { codeOf, messageOf, RussetError } from '../../codec/errors.ts'
import { decodeTextFile } from '../../codec/text-file.ts'
import * as plugin from '../../plugin/index.ts'
import * as protocol from '../../protocol/index.ts'

const RUSSET = { 'russet/plugin': plugin, 'russet/protocol': protocol }
const PACKAGE_ROOT = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/
const LEFT_TO_NODE = "module.exports = require('node:module').createRequire(__filename)(__filename)"

/**
 * One loading of the plugins' code. Node never forgets an ES module, so the plugins' own files are compiled to
 * CommonJS and live only as long as they are used. Their libraries are left to Node, and loaded once.
 */
export class Modules {
  /** The plugins' own files so far, also those that failed. */
  readonly files = new Set<string>()
  readonly #anchor: string
  readonly #jiti: Jiti
  readonly #compiler: Jiti
  readonly #cache: ModuleCache = {}
  readonly #ownPackages = new Set<string | undefined>([undefined])

  /** Packages are looked for from `base` upwards. With no `cacheDir`, nothing is written. */
  constructor(base: string, cacheDir: string | false) {
    this.#anchor = join(base, 'russet.js')
    this.#compiler = createJiti(this.#anchor, { fsCache: cacheDir })
    this.#jiti = createJiti(this.#anchor, {
      fsCache: false,
      moduleCache: false,
      virtualModules: RUSSET,
      transform: (options) => ({ code: this.#compile(options) }),
    })
  }

  resolve(specifier: string): string | undefined {
    const url = this.#jiti.esmResolve(specifier, { try: true })
    return url?.startsWith('file:') ? fileURLToPath(url) : undefined
  }

  /** What a folder's `package.json` names, or else its index. */
  entryOf(dir: string): string | undefined {
    const manifest = join(dir, 'package.json')
    const { name, exports, main } = existsSync(manifest) ? readManifest(manifest) : {}
    if (name && exports) {
      const url = this.#jiti.esmResolve(name, { parentURL: manifest, try: true })
      if (url) return fileURLToPath(url)
    }
    return (main && this.resolve(resolve(dir, main))) || this.resolve(join(dir, 'index'))
  }

  /** To be told of every plugin before the first is loaded, since they may import each other. */
  expect(file: string): void {
    this.#ownPackages.add(packageOf(file))
  }

  /** The file's default export. */
  load(file: string): unknown {
    const filename = file.replaceAll('\\', '/')
    const { cache } = createRequire(this.#anchor)
    const known = new Set(Object.keys(cache))
    try {
      const exports =
        this.#cache[filename]?.exports ??
        this.#jiti.evalModule('', { filename, cache: this.#cache, forceTranspile: true })
      return exports?.default ?? exports
    } catch (error) {
      throw explained(error)
    } finally {
      // jiti leaves CommonJS and JSON files to Node.
      for (const path of Object.keys(cache).filter((it) => !known.has(it) && this.#isOwn(it))) {
        this.files.add(path)
        delete cache[path]
      }
    }
  }

  #compile(options: TransformOptions): string {
    const file = resolve(options.filename!)
    if (this.#isOwn(file)) this.files.add(file)
    else if (nodeCanLoad(file)) return LEFT_TO_NODE
    return this.#compiler.transform({ ...options, source: decodeTextFile(readFileSync(file)) })
  }

  #isOwn(file: string): boolean {
    return this.#ownPackages.has(packageOf(file)) && !/[\\/]jiti[\\/]dist[\\/]/.test(file)
  }
}

function packageOf(file: string): string | undefined {
  return PACKAGE_ROOT.exec(file)?.[0]
}

/** It cannot load a library that is in TypeScript, or that imports Russet without having it installed. */
function nodeCanLoad(file: string): boolean {
  try {
    createRequire(file)(file)
    return true
  } catch {
    return false
  }
}

function readManifest(file: string): { name?: string; exports?: unknown; main?: string } {
  try {
    return JSON.parse(decodeTextFile(readFileSync(file))) ?? {}
  } catch (cause) {
    throw new RussetError('bad-package', messageOf(cause), { place: file, cause })
  }
}

function explained(error: unknown): unknown {
  if (!(error instanceof Error)) return error
  if (codeOf(error) === 'MODULE_NOT_FOUND') return new Error(error.message.split('\n')[0])
  if (error instanceof SyntaxError && error.message.startsWith('await is only valid'))
    return new Error(
      'await at the top of a file is not supported; move it, or the import that has it, into setup',
    )
  // A syntax error has its place on a line of its own.
  error.message = error.message.replace(/\s*\n\s*/g, ' ')
  return error
}
