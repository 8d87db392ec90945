// The value of ReplaceBlocks: `from=to` or `from=to;{block entity}`, with commas between them.
import { messageOf, RussetError, UsageError } from '../../codec/errors.ts'
import { readSnbt } from '../../nbt/snbt.ts'
import { type CompoundTag, childOf, valueIn } from '../../nbt/tags.ts'
import { TextCursor } from '../../nbt/text-cursor.ts'
import {
  type BlockState,
  checkedBlockState,
  namespaced,
  parseBlockState,
} from '../../world/chunk/block-state.ts'
import { badValue, unquoted } from '../query/filters.ts'
import { parseNames } from '../query/names.ts'

export interface Replacement {
  /** Matches the whole name, with its namespace. */
  from: RegExp
  /** What the block must have besides. */
  properties: BlockState['properties']
  to: BlockState
  blockEntity: CompoundTag | undefined
}

/** A name, perhaps in quotes, and perhaps with properties as commands have them. */
const BLOCK = /('?)([\w.:/-]+)(\[[^\]]*=[^\]]*\])?\1/y
const BLOCK_BEFORE_EQUALS = new RegExp(`${BLOCK.source}(?=\\s*=)`, 'y')
const PATTERN = /'[^']+'|minecraft:[^=]+/y

export function parseReplacements(text: string): Replacement[] {
  const cursor = new TextCursor(text, 'bad-fields')
  const replacements: Replacement[] = []
  try {
    do replacements.push(readReplacement(cursor))
    while (cursor.accept(',') && cursor.peek() !== '')
    cursor.end()
  } catch (error) {
    if (!(error instanceof RussetError) || error.place === undefined) throw error
    const before = text.slice(Math.max(cursor.at - 30, 0), cursor.at).trim()
    throw new UsageError('bad-fields', before ? `after ${before}: ${error.reason}` : error.reason)
  }
  return replacements
}

function readReplacement(cursor: TextCursor): Replacement {
  const source = readSource(cursor)
  cursor.expect('=')
  const to = cursor.peek() === '{' ? stateOfTag(readCompound(cursor)) : readBlock(cursor, BLOCK)
  if (!to) throw cursor.expected('the block to put in its place')
  const blockEntity = cursor.accept(';') ? readCompound(cursor) : undefined
  if (blockEntity && !valueIn(blockEntity, 'id', 'string')) {
    throw new UsageError('bad-fields', 'a block entity needs an id, or the game drops it')
  }
  return { ...source, to, blockEntity }
}

function readSource(cursor: TextCursor): Pick<Replacement, 'from' | 'properties'> {
  cursor.peek()
  const block = readBlock(cursor, BLOCK_BEFORE_EQUALS)
  if (block)
    return { from: new RegExp(`^${block.name.replaceAll('.', '\\.')}$`), properties: block.properties }
  const pattern = unquoted(cursor.take(PATTERN).trim())
  if (pattern === '') throw cursor.expected("stone=dirt, or a pattern in quotes as in '.*_ore'=stone")
  try {
    return { from: new RegExp(`^(?:minecraft:)?(?:${new RegExp(pattern).source})$`), properties: {} }
  } catch (error) {
    throw new UsageError('bad-fields', messageOf(error))
  }
}

function readBlock(cursor: TextCursor, syntax: RegExp): BlockState | undefined {
  const text = cursor.take(syntax)
  if (text === '') return undefined
  const [, quote, name, properties = ''] = new RegExp(BLOCK.source).exec(text)!
  return parseBlockState(namespaced(parseNames('Palette', quote + name! + quote)[0]!) + properties)
}

function readCompound(cursor: TextCursor): CompoundTag {
  if (cursor.peek() !== '{') throw cursor.expected('SNBT such as {id: chest}')
  return readSnbt(cursor) as CompoundTag
}

/** From a palette's entry, in either spelling. */
function stateOfTag(tag: CompoundTag): BlockState {
  const name = valueIn(tag, 'Name', 'string') ?? valueIn(tag, 'id', 'string')
  const stored = childOf(tag, 'Properties') ?? childOf(tag, 'properties')
  const isCompound = stored?.type === 'compound'
  if (name === undefined || tag.value.size !== (isCompound ? 2 : 1)) {
    throw badValue('a block state with a Name and perhaps Properties', [...tag.value.keys()].join(', '))
  }
  // SNBT reads a bare true or false as a byte.
  const pairs = [...(isCompound ? stored.value : [])].map(([key, { type, value }]) => [
    key,
    type === 'byte' ? value !== 0 : value,
  ])
  return checkedBlockState(namespaced(parseNames('Palette', name)[0]!), Object.fromEntries(pairs))
}
