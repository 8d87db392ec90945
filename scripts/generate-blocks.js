// Writes src/world/chunk/generated: the tables of blocks and biomes that tables.ts describes, from minecraft-data.
import { mkdirSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'

const OUTPUT = new URL('../src/world/chunk/generated/', import.meta.url)
const load = (path) => createRequire(import.meta.url)(`minecraft-data/minecraft-data/data/${path}.json`)
const versions = load('dataPaths').pc
const dataOf = (version, kind) => load(`${versions[version][kind]}/${kind}`)
const idOf = ({ name }) => `minecraft:${name}`

const newest = Object.keys(versions).findLast((version) => versions[version].blocks)
const tables = {
  'numeric-blocks': numericBlocks(),
  'numeric-biomes': numericBiomes(),
  'default-states': defaultStates(dataOf(newest, 'blocks')),
  'known-ids': { blocks: namesOf('blocks'), biomes: namesOf('biomes'), entities: namesOf('entities') },
}
mkdirSync(OUTPUT, { recursive: true })
for (const [name, table] of Object.entries(tables)) {
  writeFileSync(new URL(`${name}.json`, OUTPUT), JSON.stringify(table))
}

function namesOf(kind) {
  const all = Object.keys(versions)
  const flat = all.slice(all.indexOf('1.13')).filter((version) => versions[version][kind])
  return [...new Set(flat.flatMap((version) => dataOf(version, kind).map(({ name }) => name)))]
}

function numericBlocks() {
  const defaults = defaultStates(dataOf('1.13.2', 'blocks'))
  const rows = Object.entries(load('pc/common/legacy').blocks).map(([numbers, text]) => {
    const [id, data] = numbers.split(':').map(Number)
    const [name, ...all] = text.split(/[[,\]]/).filter(Boolean)
    const pairs = all.map((pair) => pair.split('=')).filter(([key]) => !unstoredIn(text).includes(key))
    const state = `${name}[${pairs.map((pair) => pair.join('='))}]`
    const unusual = pairs.filter(([key, value]) => defaults[name]?.[key] !== value)
    // Flowing water and lava have the states of the still kinds, which are what a name should place.
    return { number: (id << 4) | data, state, rank: unusual.length + (id === 8 || id === 10 ? 0.5 : 0) }
  })
  return rows
    .sort((a, b) => a.rank - b.rank || a.number - b.number)
    .map(({ number, state }) => [number, state])
}

function numericBiomes() {
  // Each with the data version of its first snapshot.
  const releases = [
    ['1.12', 0],
    ['1.13', 1451],
    ['1.14', 1901],
    ['1.16.2', 2504],
    ['1.17', 2681],
  ]
  const sinceOf = (id) =>
    releases.find(([version]) => dataOf(version, 'biomes').some((biome) => biome.id === id))[1]
  return dataOf('1.17', 'biomes').map((biome) => ({
    id: biome.id,
    name: idOf(biome),
    since: sinceOf(biome.id),
  }))
}

/** The source makes up values for these properties, which really follow from the neighbours. */
function unstoredIn(state) {
  if (state.includes('_stairs[')) return ['shape']
  if (!state.includes('_door[')) return []
  return state.includes('half=upper') ? ['facing', 'open'] : ['hinge', 'powered']
}

/** A block's states are numbered through all values of its properties, the last property changing fastest. */
function defaultStates(blocks) {
  const entries = blocks
    .filter(({ states }) => states?.length)
    .map((block) => {
      let rest = block.defaultState - block.minStateId
      const properties = block.states.toReversed().map(({ name, type, values, num_values: count }) => {
        const index = rest % count
        rest = Math.floor(rest / count)
        return [name, String(type === 'bool' ? index === 0 : (values?.[index] ?? index))]
      })
      return [idOf(block), Object.fromEntries(properties.reverse())]
    })
  return Object.fromEntries(entries)
}
