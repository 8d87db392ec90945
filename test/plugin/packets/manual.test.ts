import { join } from 'node:path'
import { testPlugin } from 'russet/plugin/testing'
import { expect, onTestFinished, test } from 'vitest'
import { Modules } from '../../../src/app/plugins/modules.ts'
import { compileOutside, examplesIn } from '../../support/examples.ts'
import { tempDir } from '../../support/temp.ts'

/** Each line under a `@ts-expect-error` has to fail, and every other line has to compile. */
const MISUSE = `
import type { Host, Player } from 'russet/plugin'
export function misuse(host: Host, player: Player) {
  host.onServerbound('play', 'keep_alive', ({ fields }) => fields.keepAliveId + 1n, { since: 340 })
  host.onServerbound('play', 'keep_alive', ({ fields }) => fields.keepAliveId + 1, { before: 340, order: 'last' })
  host.onServerbound('play', 'chat_command', ({ fields }) => fields.messageCount + 1, { since: 761, before: 766 })
  // @ts-expect-error
  host.onServerbound('play', 'chat_command', ({ fields }) => fields.messageCount + 1, { since: 761 })
  // @ts-expect-error
  host.onServerbound('play', 'chat_command', ({ fields }) => fields.messageCount + 1, { before: 766 })
  // @ts-expect-error
  host.onServerbound('play', 'position', ({ fields }) => fields.flags.onGround, { since: player.protocol })
  // @ts-expect-error
  host.onServerbound('play', 'position', () => {}, { since: 1 })
  // @ts-expect-error
  host.onServerbound('play', 'map_chunk', () => {})
  // @ts-expect-error
  host.onServerbound('login', 'login_start', () => {})
  // @ts-expect-error
  host.onServerbound('play', 'position', (packet) => packet.replace('held_item_slot', { slot: 1 }))
  // @ts-expect-error
  player.sendToServer('play', 'held_item_slot', { slotId: '1' })
  host.onDispose(() => host.runServerCommand('save-all'))
  host.command({ name: 'save', run: () => host.runServerCommand('save-all') })
  // @ts-expect-error
  host.on('login', () => false)
}`

test("the manual's examples compile, versions narrow the types, and misuse does not compile", () => {
  const examples = examplesIn('docs/plugin-packets.md')
  expect(examples.length).toBeGreaterThan(1)
  compileOutside([...examples, MISUSE])
}, 120_000)

/** An example of a page, loaded as Russet loads any plugin. */
async function kitOf(page, name) {
  const dir = tempDir({ 'example.ts': examplesIn(page).find((code) => code.includes(`name: '${name}'`)) })
  const kit = await testPlugin(new Modules(dir, false).load(join(dir, 'example.ts')))
  onTestFinished(() => kit.close())
  return kit
}

test('the example "tour" drops, edits, sends, replaces and monitors', async () => {
  const kit = await kitOf('docs/plugin-packets.md', 'tour')
  const alex = await kit.join('Alex')
  await alex.serverbound('play', 'held_item_slot', { slotId: 8 })
  await alex.serverbound('play', 'held_item_slot', { slotId: 3 })
  await alex.clientbound('play', 'open_book', { hand: 0 })
  expect(alex.atServer).toEqual([{ state: 'play', name: 'held_item_slot', fields: { slotId: 0 } }])
  expect(alex.atClient).toEqual([
    { state: 'play', name: 'entity_destroy', fields: { entityIds: [42] } },
    { state: 'play', name: 'close_window', fields: { windowId: 0 } },
  ])
  expect(kit.logs).toEqual([
    'debug: [tour] held_item_slot: 3 bytes',
    'debug: [tour] held_item_slot: 3 bytes',
    'debug: [tour] close_window: 2 bytes',
  ])
})

test('the example "versions" reads each version in its own way, and its mistake fails on the older', async () => {
  const kit = await kitOf('docs/plugin-packets.md', 'versions')
  const [older, newer] = [
    await kit.join('Older', { protocol: 767 }),
    await kit.join('Newer', { protocol: 768 }),
  ]
  await older.serverbound('play', 'position', { x: 0, y: 0, z: 0, onGround: true })
  const flags = { onGround: false, hasHorizontalCollision: true }
  await newer.serverbound('play', 'position', { x: 0, y: 0, z: 0, flags })
  expect(kit.logs).toEqual([
    'debug: [versions] On the ground: true',
    expect.stringMatching(/^error: The plugin versions failed in .* position: TypeError.*onGround/),
    'debug: [versions] On the ground: false',
    'debug: [versions] On the ground: false',
  ])
})
