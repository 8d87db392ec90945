// The fields that change blocks and remove entities, a whole section at a time.
import { cloneTag, nbt } from '../../nbt/build.ts'
import { type CompoundTag, numberIn, valueIn } from '../../nbt/tags.ts'
import { AIR, type BlockState, formatBlockState } from '../../world/chunk/block-state.ts'
import {
  blockNamesOf,
  blockPaletteOf,
  checkWritable,
  readBlocks,
  storableBlock,
  writeBlocks,
} from '../../world/chunk/blocks.ts'
import { blockEntitiesOf, removeFrom } from '../../world/chunk/entities.ts'
import { isFloorGuessed } from '../../world/chunk/floor.ts'
import { type ChunkFormat, isSince } from '../../world/chunk/format.ts'
import { markPoiStale, removePoi } from '../../world/chunk/poi.ts'
import { blockIndex, extentOf, SECTION_BLOCKS, sectionAt, sectionsOf } from '../../world/chunk/sections.ts'
import { markStale } from '../../world/chunk/stale.ts'
import { type Draft, leftAlone } from './draft.ts'
import type { SectionRange } from './fields.ts'
import type { Replacement } from './replacements.ts'

/** Each block is replaced once at most, by the first rule that it matches. */
export function replaceBlocks(draft: Draft, rules: Replacement[]): void {
  const { format } = draft
  const { minY, height } = extentOf(format)
  const inWorld = Array.from({ length: height / 16 }, (_, above) => minY / 16 + above)
  const withBlocks = sectionsOf(format).filter(
    ({ tag }) => tag.value.has('Blocks') || tag.value.has('Palette'),
  )
  const heights = [...new Set([...inWorld, ...withBlocks.map(({ y }) => y)])]
  const isGuess = isFloorGuessed(format)
  const isStored = new Set(withBlocks.map(({ y }) => y))
  const edited = heights.filter((y) => replaceInSection(draft, y, rules))
  if (isGuess && edited.some((y) => !isStored.has(y))) {
    throw leftAlone('this chunk of 1.17 does not show where its world ends, so its air cannot be replaced')
  }
  afterEditOf(draft, edited)
}

export function deleteSections(draft: Draft, ranges: SectionRange[]): void {
  const { format } = draft
  const isDeleted = (y: number) => ranges.some(([from, to]) => y >= from && y <= to)
  const isInside = (y: unknown) => typeof y === 'number' && isDeleted(Math.floor(y / 16))
  const emptied = sectionsOf(format).filter(
    (section) => isDeleted(section.y) && blockNamesOf(format, section).some((name) => name !== AIR.name),
  )
  for (const section of emptied) {
    // From 1.18 a section holds the biomes too, which stay.
    if (isSince(format, 'containers')) {
      checkWritable(format, section)
      writeBlocks(format, section.y, airSection(format))
    } else removeFrom(format.body, format.keys.sections, (tag) => tag === section.tag)
  }
  for (const list of [format.keys.blockEntities, format.keys.blockTicks, format.keys.fluidTicks]) {
    removeFrom(format.body, list, (tag) => isInside(numberIn(tag, 'y')))
  }
  deleteEntities(draft, (entity) => isInside(valueIn(entity, 'Pos', 'list')?.[1]?.value))
  afterEditOf(
    draft,
    emptied.map(({ y }) => y),
  )
}

export function deleteEntities(draft: Draft, matches: (entity: CompoundTag) => boolean): void {
  removeFrom(draft.format.body, draft.format.keys.entities, matches)
  removeFrom(draft.root('entities'), 'Entities', matches)
}

/** Tells whether a block changed. */
function replaceInSection(draft: Draft, y: number, rules: Replacement[]): boolean {
  const { format } = draft
  const section = sectionAt(format, y)
  const ruleFor = ({ name, properties }: BlockState) =>
    rules.find(
      (rule) =>
        rule.from.test(name) &&
        Object.entries(rule.properties).every(([key, value]) => properties[key] === value),
    )
  const listed = section ? blockPaletteOf(format, section) : []
  if (!(listed.length > 0 ? listed : [AIR]).some(ruleFor)) return false
  if (section) checkWritable(format, section)

  const { palette: before, indices } = (section && readBlocks(format, section)) ?? airSection(format)
  const isUsed = new Uint8Array(before.length)
  for (const index of indices) isUsed[index] = 1
  const applied = before.map((state, index) => (isUsed[index] ? ruleFor(state) : undefined))
  const after = before.map((state, index) =>
    applied[index] ? storableBlock(format, applied[index].to) : state,
  )
  const isChanged = after.some((state, index) => formatBlockState(state) !== formatBlockState(before[index]!))
  const isOtherKind = (index: number) => after[index]!.name !== before[index]!.name
  if (isChanged) {
    writeBlocks(format, y, { palette: after, indices })
    removePoi(draft.root('poi'), y, (...place) => isOtherKind(indices[blockIndex(...place)]!))
  }

  // A chest that is only turned keeps what is in it.
  removeFrom(format.body, format.keys.blockEntities, (tag) => {
    const [x, blockY, z] = ['x', 'y', 'z'].map((axis) => numberIn(tag, axis))
    if (x === undefined || blockY === undefined || z === undefined || blockY >> 4 !== y) return false
    const index = indices[blockIndex(x, blockY, z)]!
    return applied[index]?.blockEntity !== undefined || isOtherKind(index)
  })
  if (applied.some((rule) => rule?.blockEntity))
    addBlockEntities(draft, y, (at) => applied[indices[at]!]?.blockEntity)
  return isChanged
}

function addBlockEntities(
  { format, position }: Draft,
  sectionY: number,
  templateAt: (index: number) => CompoundTag | undefined,
): void {
  const all = blockEntitiesOf(format)
  for (let at = 0; at < SECTION_BLOCKS; at++) {
    const template = templateAt(at)
    if (!template) continue
    const copy = cloneTag(template)
    copy.value.set('x', nbt.int(position.x * 16 + (at & 15)))
    copy.value.set('y', nbt.int(sectionY * 16 + (at >> 8)))
    copy.value.set('z', nbt.int(position.z * 16 + ((at >> 4) & 15)))
    all.push(copy)
  }
  format.body.value.set(format.keys.blockEntities, nbt.list(all))
}

function airSection(format: ChunkFormat) {
  return { palette: [storableBlock(format, AIR)], indices: new Uint16Array(SECTION_BLOCKS) }
}

function afterEditOf(draft: Draft, sections: number[]): void {
  if (sections.length === 0) return
  markStale(draft.format)
  for (const y of sections) markPoiStale(draft.root('poi'), y)
}
