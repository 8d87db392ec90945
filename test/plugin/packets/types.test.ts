import { expect, test } from 'vitest'
import { compileOutside, examplesIn } from '../../support/examples.ts'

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
}`

test("the manual's examples compile, versions narrow the types, and misuse does not compile", () => {
  const examples = examplesIn('docs/plugin-packets.md')
  expect(examples.length).toBeGreaterThan(1)
  compileOutside([...examples, MISUSE])
}, 120_000)
