// The entry point russet/plugin/testing. Whatever is exported here has to keep working for good.
export { type TestKit, testPlugin } from './kit.ts'
export type { TestPacket, TestPlayer } from './test-player.ts'
