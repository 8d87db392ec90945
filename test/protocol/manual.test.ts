import { execFileSync, spawnSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { expect, test } from 'vitest'
import { tempDir } from '../support/temp.ts'

const EXAMPLES = [...readFileSync('docs/protocol.md', 'utf8').matchAll(/```ts\n(.*?)```/gs)].map(
  ([, code]) => code,
)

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
  const project = tempDir()
  mkdirSync(join(project, 'node_modules'))
  symlinkSync(resolve('.'), join(project, 'node_modules/russet'), 'junction')
  const files = [...EXAMPLES, MISUSE].map((code, index) => {
    writeFileSync(join(project, `${index}.mts`), code)
    return `${index}.mts`
  })
  // Without skipLibCheck, so that the generated declarations are checked too.
  const compilerOptions = {
    strict: true,
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    typeRoots: [resolve('node_modules/@types')],
  }
  writeFileSync(join(project, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }))
  const compiled = spawnSync(process.execPath, [resolve('node_modules/typescript/bin/tsc')], {
    cwd: project,
    encoding: 'utf8',
  })
  expect(compiled).toMatchObject({ stdout: '', status: 0 })

  expect(EXAMPLES.length).toBeGreaterThan(3)
  for (const [index, code] of EXAMPLES.entries()) {
    const promised = [...code.matchAll(/^console\.log\(.*\) \/\/ (.*\n)/gm)].map(([, line]) => line).join('')
    const env = { ...process.env, FORCE_COLOR: '0' }
    expect(execFileSync(process.execPath, [`${index}.mjs`], { cwd: project, encoding: 'utf8', env })).toBe(
      promised,
    )
  }
})
