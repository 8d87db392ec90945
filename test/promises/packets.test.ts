// Records the packets' names and types, which come from minecraft-data. See "The promises" in docs/contributing.md.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'

const PROMISE = `Plugins are written against these names and types. A new protocol may add lines, and entries at the end \
of a line. If another entry has changed, compare src/protocol/generated/types.d.ts with the last release's, and undo \
a renaming in scripts/packets/corrections.yml. Then run "npm run surface"`
const HEADER = `// For each packet: the protocols at which its type changes, and a hash of that type.
// "bytes" is a packet with no known layout, and "gone" one that the protocol no longer has.
`
const DECLARATIONS = readFileSync(new URL('../../src/protocol/generated/types.d.ts', import.meta.url), 'utf8')

test('packets and their fields', async () => {
  await expect(recordOf(DECLARATIONS)).toMatchFileSnapshot('surface/packets.txt', PROMISE)
})

test('the record notices a renamed field, however deep, and not the numbering of types', () => {
  const lines = new Set(recordOf(DECLARATIONS).split('\n'))
  const changedBy = (from, to) =>
    recordOf(DECLARATIONS.replaceAll(from, to))
      .split('\n')
      .filter((line) => !lines.has(line))
      .map((line) => line.split(' ')[2])
  expect(changedBy('portalCooldown:', 'cooldown:')).toEqual(['login', 'respawn'])
  expect(changedBy(/\bT_\w+/g, '$&0')).toEqual([])
})

function recordOf(declarations) {
  const protocols = JSON.parse(/^export type Protocols = (.*)/m.exec(declarations)[1])
  const types = new Map([...declarations.matchAll(/^type (T_\w+) = (.*)/gm)].map((match) => match.slice(1)))
  const lines = []
  let state
  let direction
  for (const [, name, rest] of declarations.matchAll(/^(\w+): (\{.*)/gm)) {
    if (rest !== '{') lines.push(`${state} ${direction} ${name} ${historyOf(rest, protocols, types)}`)
    else if (name.endsWith('bound')) direction = name
    else state = name
  }
  return `${HEADER}protocols ${protocols.join(' ')}\n${lines.sort().join('\n')}\n`
}

/** Such as `5:1a2b3c 47:4d5e6f 759:gone`, so that a protocol which leaves a packet alone leaves its line alone. */
function historyOf(variants, protocols, types) {
  const hashes = new Map()
  for (const [, numbers, type] of variants.matchAll(/protocol: ([\d |]+); fields: (\w+)/g)) {
    const hash = type === 'never' ? 'bytes' : hashOf(type, types)
    for (const protocol of numbers.split(' | ')) hashes.set(Number(protocol), hash)
  }
  return protocols
    .filter((protocol, index) => hashes.get(protocol) !== hashes.get(protocols[index - 1]))
    .map((protocol) => `${protocol}:${hashes.get(protocol) ?? 'gone'}`)
    .join(' ')
}

/** Of a type and all that it mentions. Those are numbered as they are met, since their own names are not stable. */
function hashOf(root, types) {
  const hash = createHash('sha1')
  const met = new Map([[root, 0]])
  const numberOf = (name) => met.get(name) ?? met.set(name, met.size).get(name)
  for (const name of met.keys()) hash.update(`${types.get(name).replace(/\bT_\w+/g, numberOf)}\n`)
  return hash.digest('hex').slice(0, 6)
}
