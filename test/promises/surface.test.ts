// Records everything that programs can be written against. See "The promises" in docs/contributing.md.
import { readdirSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { z } from 'zod'
import manifest from '../../package.json' with { type: 'json' }
import { routeGroupsOf } from '../../src/admin/serve-wrapper.ts'
import { HEALTH } from '../../src/admin/server.ts'
import { SOCKET_PATH } from '../../src/admin/web-socket.ts'
import { COMMANDS } from '../../src/app/commands.ts'
import { KEYS } from '../../src/app/config/keys.ts'
import * as mcaSelector from '../../src/cli/mca-selector/flags.ts'
import { defineFlags } from '../../src/cli/potato-peeler/flags.ts'
import { createProgram } from '../../src/cli/program.ts'
import * as plugin from '../../src/plugin/index.ts'
import { startAdmin } from '../support/admin.ts'
import { declarationsIn } from './declarations.ts'

const PROMISE = `Programs written against a released Russet keep working for good. Nothing in this record may be removed, \
renamed or narrowed. If you only added something, and mean to keep it for good, run "npm run surface"`

const LIBRARIES = ['codec', 'nbt', 'region', 'world', 'datapack', 'protocol', 'plugin']
/** A code is the first or second argument of what makes an error or a problem. */
const ERROR_CODE =
  /(?:Error|TextCursor|UnreadablePacket|\berror|\bwarning)\)?\(\s*(?:[\w.#]+,\s*)?'([a-z][a-z-]+)'/g

const matchesRecord = (name, text) => expect.soft(text).toMatchFileSnapshot(`surface/${name}.txt`, PROMISE)
const asText = (lines) => `${lines.join('\n')}\n`

test('exports, plugin events, and what --json and the admin API give', async () => {
  const entries = Object.entries(manifest.exports).filter(([, { types }]) => types)
  const contracts = ['contract', 'map-contract', 'world-contract'].map((name) => `dist/admin/${name}.d.ts`)
  const texts = declarationsIn([
    ...entries.map(([, { types }]) => types),
    'dist/cli/json-outputs.d.ts',
    ...contracts,
  ])
  await matchesRecord('package', asText([...Object.keys(manifest.bin), ...Object.keys(manifest.exports)]))
  for (const [path] of entries)
    await matchesRecord(`russet-${path.slice(2).replace('/', '-')}`, texts.shift())
  await matchesRecord('json-outputs', texts.shift())
  await matchesRecord('admin-types', texts.join('\n'))
  expect(plugin.z.core.version.major, PROMISE).toBe(4)
})

test('commands and flags', async () => {
  const { CURRENT_FLAGS, OTHER_FLAGS, RENAMED, SHORT_FLAGS, SWITCHES } = mcaSelector
  const lines = [
    ...commandLines(createProgram(), 'russet'),
    ...commandLines(defineFlags(), 'as PotatoPeeler'),
    'as MCA Selector',
    ...[...CURRENT_FLAGS, ...OTHER_FLAGS, ...RENAMED.keys()]
      .map((name) => `  --${name}${SWITCHES.has(name) ? '' : ' <value>'}`)
      .sort(),
    ...[...SHORT_FLAGS].map(([letter, name]) => `  -${letter} for --${name}`),
    'on the console and in the game',
    ...COMMANDS.map(
      ({ name, takesDuration }) => `  russet ${name}${takesDuration ? ' <duration>' : ''}`,
    ).sort(),
  ]
  await matchesRecord('commands', asText(lines))
})

test('each command with --json has its output declared', () => {
  const declared = readFileSync(new URL('../../src/cli/json-outputs.ts', import.meta.url), 'utf8')
  const names = createProgram()
    .commands.filter((command) => command.name() !== 'nbt')
    .flatMap((command) => [command, ...command.commands])
    .filter(({ options }) => options.some(({ long }) => long === '--json'))
    .map((command) =>
      command.parent.parent ? `'${command.parent.name()} ${command.name()}'` : command.name(),
    )
  expect(names).toContain("'world info'")
  for (const name of names) expect(declared).toContain(`\n  ${name}: `)
})

test("the codes of the libraries' errors, and of a data pack's problems", async () => {
  const sources = LIBRARIES.flatMap((library) => {
    const folder = new URL(`../../src/${library}/`, import.meta.url)
    const names = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.ts'))
    return names.map((name) => readFileSync(new URL(name, folder), 'utf8'))
  })
  const codes = sources.flatMap((source) => [...source.matchAll(ERROR_CODE)].map(([, code]) => code))
  await matchesRecord('error-codes', asText([...new Set(codes)].sort()))
})

test('configuration keys, also those of the shipped plugins', async () => {
  const lines = KEYS.flatMap(({ name, variable, schema }) => inputLines(`${name} (${variable})`, schema))
  const shipped = readdirSync(new URL('../../plugins', import.meta.url)).filter((name) =>
    name.endsWith('.ts'),
  )
  for (const file of shipped.sort()) {
    const { name, config } = (await import(`../../plugins/${file.slice(0, -3)}.ts`)).default
    lines.push(...inputLines(`plugin ${name}`, config))
  }
  await matchesRecord('configuration', asText(lines))
})

test('routes and topics, with their input', async () => {
  const groups = [{ routes: [HEALTH] }, ...routeGroupsOf((await startAdmin()).running)]
  const inputs = groups.flatMap(({ routes, topics = [] }) => [
    ...routes.map(({ method, path, isOpen, input }) => [
      `${path} ${method}${isOpen ? ' (no token)' : ''}`,
      input,
    ]),
    ...topics.map(({ name, input }) => [`topic ${name}`, input]),
  ])
  inputs.push([`${SOCKET_PATH} WebSocket`])
  inputs.sort(([a], [b]) => (a < b ? -1 : 1))
  await matchesRecord('routes', asText(inputs.flatMap(([name, input]) => inputLines(name, input))))
})

function commandLines(command, name) {
  const choicesOf = ({ argChoices }) => (argChoices ? ` (${argChoices.join(', ')})` : '')
  // Most defaults are applied after the parser, since a russet.yml comes first, and only the help says them.
  const defaultOf = ({ defaultValue, description }) => {
    const value = defaultValue ?? /\(default: ([^)]+)\)/.exec(description)?.[1]
    return value === undefined ? '' : ` (default: ${value})`
  }
  const words = command.registeredArguments.map((argument) => {
    const word = argument.name() + (argument.variadic ? '...' : '')
    return (argument.required ? `<${word}>` : `[${word}]`) + choicesOf(argument) + defaultOf(argument)
  })
  const flags = command.options.map(
    (option) =>
      `  ${option.flags}${choicesOf(option)}${defaultOf(option)}${option.mandatory ? ', required' : ''}`,
  )
  return [
    [name, ...words, ...command.aliases().map((alias) => `or ${alias}`)].join(' '),
    ...flags.sort(),
    ...command.commands.flatMap((inner) => commandLines(inner, `${name} ${inner.name()}`)),
  ]
}

/** What a schema accepts, with a line for each of its keys. */
function inputLines(name, schema) {
  if (!schema) return [name]
  const { $schema, ...json } = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' })
  return jsonSchemaLines(name, json)
}

function jsonSchemaLines(name, { properties = {}, required = [], ...rest }) {
  const rules = JSON.stringify(rest, (key, value) =>
    key === 'description' && typeof value === 'string' ? undefined : value,
  )
  const inner = Object.entries(properties).flatMap(([key, child]) =>
    jsonSchemaLines(required.includes(key) ? key : `${key}?`, child),
  )
  return [`${name}: ${rules.replaceAll('"', '')}`, ...inner.map((line) => `  ${line}`)]
}
