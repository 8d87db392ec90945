import { existsSync, readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { createJiti, type Jiti, type ModuleCache, type TransformOptions } from 'jiti'
import { codeOf, messageOf, RussetError } from '../../codec/errors.ts'
import { decodeTextFile } from '../../codec/text-file.ts'
import * as datapack from '../../datapack/index.ts'
import * as nbt from '../../nbt/index.ts'
import * as plugin from '../../plugin/index.ts'
import * as protocol from '../../protocol/index.ts'
import * as region from '../../region/index.ts'
import * as world from '../../world/index.ts'

const RUSSET = {
  'russet/datapack': datapack,
  'russet/nbt': nbt,
  'russet/plugin': plugin,
  'russet/protocol': protocol,
  'russet/region': region,
  'russet/world': world,
}
const PACKAGE_ROOT = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/
const LEFT_TO_NODE = "module.exports = require('node:module').createRequire(__filename)(__filename)"
/** A Babel plugin. What `import()` gives is a module already, and Babel would wrap it as it does a `require`. */
const PLAIN_IMPORTS = {
  visitor: {
    Program: (program: { traverse(visitor: object): void }) =>
      program.traverse({
        Import: (keyword: { replaceWith(node: object): void }) =>
          void keyword.replaceWith({ type: 'Identifier', name: 'jitiImport' }),
      }),
  },
}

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
  readonly #cache = cacheByPath()
  /** jiti leaves CommonJS and JSON files to Node. */
  readonly #nodeCache: NodeJS.Require['cache']
  readonly #ownPackages = new Set<string | undefined>([undefined])

  /** Packages are looked for from `base` upwards. With no `cacheDir`, nothing is written. */
  constructor(base: string, cacheDir: string | false) {
    this.#anchor = join(base, 'russet.js')
    this.#nodeCache = createRequire(this.#anchor).cache
    this.#compiler = createJiti(this.#anchor, { fsCache: cacheDir })
    this.#jiti = createJiti(this.#anchor, {
      fsCache: false,
      moduleCache: false,
      // jiti's keeps the first value that it reads of an export, so an `export let` would never change.
      interopDefault: false,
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

  /** To be told of all plugins before the first is loaded, since they may import each other. */
  expect(files: string[]): void {
    for (const file of files) this.#ownPackages.add(packageOf(file))
    for (const path of this.#ownInNodeCache()) delete this.#nodeCache[path]
  }

  /** The file's default export. */
  load(file: string): unknown {
    const filename = file.replaceAll('\\', '/')
    try {
      const exports =
        (this.#cache[file] ?? this.#nodeCache[file])?.exports ??
        this.#jiti.evalModule('', { filename, cache: this.#cache, forceTranspile: true })
      return exports?.default ?? exports
    } catch (error) {
      throw explained(error)
    } finally {
      for (const path of this.#ownInNodeCache()) this.files.add(path)
    }
  }

  #compile(options: TransformOptions): string {
    const file = resolve(options.filename!)
    if (this.#isOwn(file)) this.files.add(file)
    else if (nodeCanLoad(file)) return LEFT_TO_NODE
    const source = decodeTextFile(readFileSync(file))
    const job = { ...options, source, interopDefault: true, babel: { plugins: [PLAIN_IMPORTS] } }
    try {
      return this.#compiler.transform(job)
    } catch {
      // Only the cache throws: on a full disk, or at a file that another user left there.
      return createJiti(this.#anchor, { fsCache: false }).transform(job)
    }
  }

  #ownInNodeCache(): string[] {
    return Object.keys(this.#nodeCache).filter((path) => this.#isOwn(path))
  }

  #isOwn(file: string): boolean {
    return this.#ownPackages.has(packageOf(file)) && !/[\\/]jiti[\\/]dist[\\/]/.test(file)
  }
}

/** On Windows jiti names one file with either kind of slash, depending on how it was imported. */
function cacheByPath(): ModuleCache {
  return new Proxy<ModuleCache>(
    {},
    {
      get: (cache, path: string) => cache[resolve(path)],
      set: (cache, path: string, module) => Reflect.set(cache, resolve(path), module),
    },
  )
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
