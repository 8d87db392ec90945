// The entry point russet/world. Whatever is exported here has to keep working for good.
export { RussetError } from '../codec/errors.ts'
export {
  chunkOfBlock,
  firstBlockOfChunk,
  firstChunkOfRegion,
  type Position,
  regionFileName,
  regionOfBlock,
  regionOfChunk,
  regionOfFileName,
} from '../region/coordinates.ts'
export type { BlockInput, BlockState } from './chunk/block-state.ts'
export { Chunk, type ChunkOptions, type ChunkTags } from './chunk/chunk.ts'
export type { NewChunk } from './chunk/create.ts'
export type { CreateChunkOptions, Dimension } from './opened/dimension.ts'
export type { ScanOptions } from './opened/scan.ts'
export type { RegionTask } from './opened/scan-task.ts'
export { type SaveOptions, World, type WorldOptions } from './opened/world.ts'
