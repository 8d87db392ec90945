// The entry point russet/region. Whatever is exported here has to keep working for good.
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
} from './coordinates.ts'
export type { Codec, Compression } from './named-compression.ts'
export {
  type RawChunk,
  Region,
  type RegionFileOptions,
  type RegionMemoryOptions,
  type SetChunkOptions,
} from './region.ts'
