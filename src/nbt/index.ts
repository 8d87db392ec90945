// The entry point russet/nbt. Whatever is exported here has to keep working for good.
export { parseNbt, serializeNbt } from './binary.ts'
export { cloneTag, nbt } from './build.ts'
export type { CompoundTag, ListTag, Tag, TagOf, TagType } from './tags.ts'
export { childOf, numberIn, valueIn } from './tags.ts'
