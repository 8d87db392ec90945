// Each release's packet layouts, in minecraft-data's own notation, with the two data files applied.
import { readFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { parse } from 'yaml'
import { applyChange } from './changes.js'

const DATA = join(dirname(createRequire(import.meta.url).resolve('minecraft-data')), 'minecraft-data/data')

/** A map from protocol number to schema, in ascending order. */
export function loadSchemas() {
  const schemas = publishedSchemas()
  for (const { protocols, ...change } of readYaml('corrections.yml')) {
    const [first, last] = protocols
    for (const [protocol, schema] of schemas) {
      if (protocol >= first && protocol <= last) applyChange(schema, change, `corrections.yml, ${protocol}`)
    }
  }
  for (const { protocol, like, changes = [] } of readYaml('versions.yml')) {
    if (schemas.has(protocol)) throw new Error(`versions.yml: minecraft-data now describes ${protocol}`)
    const schema = structuredClone(schemas.get(like))
    for (const change of changes) applyChange(schema, change, `versions.yml, ${protocol}`)
    schemas.set(protocol, schema)
  }
  return new Map([...schemas].sort(([a], [b]) => a - b))
}

function publishedSchemas() {
  const releases = readData('pc/common', 'protocolVersions.json')
    .filter(({ minecraftVersion, usesNetty }) => usesNetty && /^[\d.]+$/.test(minecraftVersion))
    .map(({ version }) => version)
  const folders = new Map(
    Object.values(readData('dataPaths.json').pc)
      .filter((paths) => paths.protocol)
      .map((paths) => [readData(paths.version, 'version.json').version, paths.protocol]),
  )
  return new Map(
    [...folders]
      .filter(([protocol]) => releases.includes(protocol))
      .map(([protocol, folder]) => [protocol, readData(folder, 'protocol.json')]),
  )
}

function readData(...path) {
  return JSON.parse(readFileSync(join(DATA, ...path), 'utf8'))
}

function readYaml(name) {
  return parse(readFileSync(new URL(name, import.meta.url), 'utf8'))
}
