// What the entry points have in common.
import { expect, test } from 'vitest'
import * as datapack from '../src/datapack/index.ts'
import * as nbt from '../src/nbt/index.ts'
import * as protocol from '../src/protocol/index.ts'
import * as region from '../src/region/index.ts'
import * as world from '../src/world/index.ts'
import { compileOutside } from './support/examples.ts'
import { makeWorld } from './support/worlds.ts'

test.each([
  ['nbt', nbt, () => nbt.parseSnbt('{')],
  ['region', region, () => region.Region.fromBytes().get(32, 0)],
  ['world', world, () => new world.Chunk({ terrain: nbt.nbt.compound() })],
  ['datapack', datapack, () => datapack.createPack({ target: '1.8' })],
  ['protocol', protocol, () => protocol.pack('1', 300)],
])('russet/%s exports the class of its errors', (_, library, fail) => {
  expect(library.RussetError).toBeTypeOf('function')
  expect(fail).toThrow(library.RussetError)
})

test.each([
  ['compression', () => nbt.serializeNbtFile({ tag: nbt.nbt.compound(), compression: 'lz4' })],
  ['endian', () => nbt.serializeNbtFile({ tag: nbt.nbt.compound(), endian: 'le' })],
  ['endian', () => nbt.parseNbtFile(Buffer.from('0a000000', 'hex'), { endian: 'le' })],
  ['mode', () => region.Region.open('r.0.0.mca', { mode: 'rw' })],
  ['mode', () => world.World.open(makeWorld([]), { mode: 'create' })],
])('an unknown %s is not taken for another', (name, fail) => {
  expect(fail).toThrow(
    expect.objectContaining({ code: 'bad-option', message: expect.stringContaining(name) }),
  )
})

test('what they return can be named with their own exports', () => {
  compileOutside([
    `import { createPack, type JsonObject, type Meta } from 'russet/datapack'
    import { nbt, type OptionalField, type PathParts, parseSnbt, schema, walkTags } from 'russet/nbt'
    import { Region } from 'russet/region'
    export const field: OptionalField<number> = schema.optional(schema.int)
    export const paths: PathParts[] = [...walkTags(nbt.compound())].map(({ path }) => path)
    export const meta: Meta = createPack().meta
    export const section: JsonObject = meta.pack
    Region.fromBytes().set(0, 0, parseSnbt('{}'))`,
  ])
})
