// The generated files. They are JavaScript beside declarations, which spares the compiler all of them.
import { emitReader } from './emit-reader.js'
import { emitType } from './emit-types.js'
import { emitWriter } from './emit-writer.js'
import { STATES } from './layouts.js'

/** Yields each file's name and text. */
export function* emitModules({ packets, layouts }) {
  const versions = groupBy(packets, ({ protocol }) => protocol)
  for (const [file, members] of groupBy(layouts, fileOf)) yield [file, layoutModule(file, members)]
  for (const [protocol, own] of versions) {
    const ids = table(own, (packets) => `{ ${packets.map(({ name, id }) => `${name}: ${id}`).join(', ')} }`)
    yield [`ids-${protocol}.js`, `export default ${ids}\n`]
    yield [`codecs-${protocol}.js`, codecModule(own)]
  }
  yield ['index.js', indexModule([...versions.keys()], packets)]
  yield ['index.d.ts', INDEX_DECLARATIONS]
  yield ['types.d.ts', typeModule([...versions.keys()], packets, layouts)]
}

/** Layouts with the same lifetime share a file, so that a version loads little that it does not use. */
function fileOf({ first, last }) {
  return `layouts-${first}-${last}.js`
}

function layoutModule(file, layouts) {
  const constants = new Map()
  const functions = layouts.map((layout) => emitReader(layout, constants) + emitWriter(layout, constants))
  const foreign = layouts.flatMap(({ uses }) => [...uses]).filter((used) => fileOf(used) !== file)
  const tables = [...constants].map(([code, name]) => `const ${name} = ${code}\n`)
  return [importsOf(foreign), ...tables, ...functions].join('')
}

function codecModule(packets) {
  const row = ({ id, name, layout }) => `[${id}, '${name}'${layout ? `, ${functionsOf(layout)}` : ''}]`
  const rows = table(packets, (own) => `[\n${own.map(row).join(',\n')}]`)
  return `${importsOf(packets.flatMap(({ layout }) => layout ?? []))}export default ${rows}\n`
}

function indexModule(protocols, packets) {
  const loaders = (kind) =>
    protocols.map((protocol) => `[${protocol}, () => import('./${kind}-${protocol}.js')]`)
  const names = table(
    packets,
    (own) => `new Set(${JSON.stringify([...new Set(own.map(({ name }) => name))])})`,
  )
  return `export const ID_LOADERS = new Map([\n${loaders('ids').join(',\n')}])
export const CODEC_LOADERS = new Map([\n${loaders('codecs').join(',\n')}])
export const PACKET_NAMES = ${names}\n`
}

const INDEX_DECLARATIONS = `import type { CodecRows } from '../codecs.ts'
import type { Direction, PacketIds, State } from '../states.ts'

export const ID_LOADERS: ReadonlyMap<number, () => Promise<{ default: PacketIds }>>
export const CODEC_LOADERS: ReadonlyMap<number, () => Promise<{ default: CodecRows }>>
export const PACKET_NAMES: Record<State, Record<Direction, ReadonlySet<string>>>
`

function typeModule(protocols, packets, layouts) {
  const variant = ([layout, users]) =>
    `{ protocol: ${users.map(({ protocol }) => protocol).join(' | ')}; fields: ${layout ? `T_${layout.id}` : 'never'} }`
  const member = ([name, all]) =>
    `${name}: ${[...groupBy(all, ({ layout }) => layout)].map(variant).join(' | ')}\n`
  const variants = table(
    packets,
    (own) => `{\n${[...groupBy(own, ({ name }) => name)].map(member).join('')}}`,
  )
  return `import type { Tag } from '../../nbt/tags.ts'
import type { RootTag } from '../fields/root-tag.ts'

export type Protocols = [${protocols.join(', ')}]
export interface PacketVariants ${variants}
${layouts.map(emitType).join('')}
export {}
`
}

function importsOf(layouts) {
  return [...groupBy(new Set(layouts), fileOf)]
    .map(([file, members]) => `import { ${members.map(functionsOf).join(', ')} } from './${file}'\n`)
    .join('')
}

function functionsOf({ id }) {
  return `read_${id}, write_${id}`
}

/** An object by state and direction, which reads the same as a value and as a type. */
function table(packets, emit) {
  const side = (state, direction) =>
    `${direction}: ${emit(packets.filter((packet) => packet.state === state && packet.direction === direction))}`
  const states = STATES.map(
    (state) => `${state}: {\n${side(state, 'clientbound')},\n${side(state, 'serverbound')} }`,
  )
  return `{\n${states.join(',\n')} }`
}

function groupBy(items, keyOf) {
  const groups = new Map()
  for (const item of items) {
    const key = keyOf(item)
    if (groups.has(key)) groups.get(key).push(item)
    else groups.set(key, [item])
  }
  return groups
}
