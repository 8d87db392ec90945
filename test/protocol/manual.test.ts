import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { compileOutside, examplesIn } from '../support/examples.ts'

const EXAMPLES = examplesIn('docs/protocol.md')

/** Each line under a `@ts-expect-error` has to fail, and every other line has to compile. */
const MISUSE = `
import { loadCodecs, type PacketFields, type PacketName } from 'russet/protocol'
const any = (await loadCodecs(Number('767')))!
const held = any.byName('play', 'serverbound', 'held_item_slot')!
export const slot: number = held.decode(Buffer.of()).slotId
// @ts-expect-error
held.encode({ slotId: '1' })
// @ts-expect-error
held.decode(Buffer.of()).slot
// @ts-expect-error
any.byName('play', 'serverbound', 'system_chat')
// @ts-expect-error
export const tooNew: PacketName<'play', 'clientbound', 47> = 'system_chat'
export const id = (fields: PacketFields<'play', 'serverbound', 'keep_alive', 767>): bigint => fields.keepAliveId
export function damageOf({ item }: PacketFields<'play', 'clientbound', 'set_slot', 775>): number | undefined {
  for (const component of item.components ?? []) if (component.type === 'damage') return component.data
}`

test('outside the checkout, the examples compile and print what they say, and misuse does not compile', () => {
  const project = compileOutside([...EXAMPLES, MISUSE])

  expect(EXAMPLES.length).toBeGreaterThan(3)
  for (const [index, code] of EXAMPLES.entries()) {
    const promised = [...code.matchAll(/^console\.log\(.*\) \/\/ (.*\n)/gm)].map(([, line]) => line).join('')
    const env = { ...process.env, FORCE_COLOR: '0' }
    expect(execFileSync(process.execPath, [`${index}.mjs`], { cwd: project, encoding: 'utf8', env })).toBe(
      promised,
    )
  }
})
