// Fails when a folder of the source imports something that its layer must not know.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'

const WORLD = ['codec', 'nbt', 'region', 'world']
const APP = [...WORLD, 'peel', 'edit', 'map', 'datapack', 'protocol', 'proxy', 'plugin', 'server', 'app']
const MAY_IMPORT: Record<string, string[]> = {
  codec: [],
  nbt: ['codec'],
  region: ['codec', 'nbt'],
  world: WORLD,
  peel: [...WORLD, 'edit'],
  edit: WORLD,
  map: [...WORLD, 'edit'],
  datapack: ['codec', 'nbt'],
  protocol: ['codec', 'nbt'],
  proxy: ['protocol'],
  plugin: ['proxy', 'protocol'],
  server: ['codec'],
  app: APP,
  admin: APP,
  cli: [...APP, 'admin'],
}
const MUST_NOT_USE: Record<string, string[]> = {
  protocol: ['node:net', 'node:dgram'],
  proxy: ['node:child_process'],
}
const IMPORT = /\b(?:from|import)\s*\(?\s*['"]([^'"\n]+)['"]/g

const root = resolve(process.argv[2] ?? 'src')
const problems = readdirSync(root, { recursive: true, encoding: 'utf8' })
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap(problemsIn)
for (const problem of problems) console.error(problem)
process.exitCode = problems.length > 0 ? 1 : 0

function problemsIn(file: string): string[] {
  const layer = layerOf(join(root, file))
  if (!MAY_IMPORT[layer]) return [`${file}: ${layer} is not a known layer`]
  return [...readFileSync(join(root, file), 'utf8').matchAll(IMPORT)]
    .map((match) => match[1]!)
    .filter((specifier) => !isAllowed(layer, file, specifier))
    .map((specifier) => `${file}: ${layer} may not import ${specifier}`)
}

function isAllowed(layer: string, file: string, specifier: string): boolean {
  if (!specifier.startsWith('.')) return !MUST_NOT_USE[layer]?.includes(specifier)
  const target = layerOf(resolve(root, dirname(file), specifier))
  return target === layer || MAY_IMPORT[layer]!.includes(target)
}

function layerOf(path: string): string {
  return relative(root, path).split(sep)[0]!
}
