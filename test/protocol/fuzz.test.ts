// Damages real and generated input. A decoder may accept it or refuse it, but only with an error of its own.
// `npm run fuzz` runs it for longer, with a new seed or with $FUZZ_SEED.

import { expect, test } from 'vitest'
import { RussetError } from '../../src/codec/errors.ts'
import {
  FrameReader,
  FrameWriter,
  loadCodecs,
  textFromJson,
  textFromNbt,
  textToAnsi,
  textToJson,
  textToNbt,
  WireReader,
  WireWriter,
} from '../../src/protocol/index.ts'
import { CAPTURED_VERSIONS, capturesOf, protocolOf } from '../support/captures.ts'
import { IS_LONG } from '../support/long.ts'
import { samplesOf, seededRandom } from '../support/schema-samples.ts'

const SEED = Number(process.env.FUZZ_SEED ?? (IS_LONG ? Date.now() % 2 ** 31 : 1))
const ROUNDS = IS_LONG ? 200_000 : 3000
const OPTIONS = IS_LONG ? { timeout: 0 } : {}
const CAPTURED = IS_LONG ? CAPTURED_VERSIONS : ['1.8.8', '1.20.1']
const SAMPLED = IS_LONG
  ? ['1.7.10', '1.13.2', '1.19.2', '1.20.4', '1.21.1', '1.21.5', '26.1']
  : ['1.7.10', '26.1']
const EXTREMES = [
  '00',
  '7f',
  '80',
  'ff',
  'ffffffff07',
  'ffffffff0f',
  '7fffffff',
  '80000000',
  '0a',
  '09',
  '5b',
  '7b',
]
const TEXT = {
  translate: '%s %2$s',
  with: ['§ca', { score: { name: 'a', objective: 'b' }, color: '#ff8800', bold: true }],
  click_event: { action: 'change_page', page: 2 },
  hover_event: { action: 'show_entity', id: 'pig', uuid: [1, 2, 3, 4], name: 'b' },
  extra: [{ text: 'c', hover_event: { action: 'show_text', value: { selector: '@a', separator: ',' } } }],
}

test.each(CAPTURED)(`captures of %s, seed ${SEED}`, OPTIONS, async (version) => {
  const seeds = capturesOf(version).map(({ bytes }) => ({ state: 'play', direction: 'clientbound', bytes }))
  await fuzzPackets(
    version,
    seeds.filter(({ bytes }) => bytes.length < 20_000),
  )
})

test.each(SAMPLED)(`packets of every state of %s, seed ${SEED}`, OPTIONS, async (version) => {
  await fuzzPackets(version, [...samplesOf(version, IS_LONG ? 30 : 3, seededRandom(SEED))])
})

test(`frames, seed ${SEED}`, OPTIONS, () => {
  const writer = new FrameWriter()
  writer.setCompression(64)
  const packets = capturesOf('1.20.1').flatMap(({ bytes }) => (bytes.length < 5000 ? [bytes] : []))
  fuzz(
    packets.map((packet) => ({ bytes: writer.write(packet, packets[0]) })),
    (bytes) => {
      const reader = new FrameReader('serverbound')
      reader.setCompression(64)
      reader.push(bytes)
      while (reader.read());
    },
  )
})

test(`text components, seed ${SEED}`, OPTIONS, () => {
  const use = (text) => [textToAnsi(text), textToJson(text, 47), textToNbt(text, 769), textToNbt(text, 775)]
  const seeds = (encode) => [769, 775].map((protocol) => ({ bytes: encode(protocol) }))
  fuzz(
    seeds((protocol) => Buffer.from(textToJson(TEXT, protocol))),
    (bytes) => use(textFromJson(bytes.toString())),
  )
  fuzz(
    seeds((protocol) => new WireWriter().nbt(textToNbt(TEXT, protocol)).finish()),
    (bytes) => use(textFromNbt(new WireReader(bytes).nbt())),
  )
})

/** What decodes must also encode, and must from then on keep its bytes. */
async function fuzzPackets(version, seeds) {
  const codecs = await loadCodecs(protocolOf(version))
  fuzz(seeds, (bytes, { state, direction, bytes: original }) => {
    const codec = codecs.byId(state, direction, new WireReader(original).varInt())
    const fields = codec.decode(bytes)
    expect(() => {
      const encoded = codec.encode(fields)
      if (!codec.encode(codec.decode(encoded)).equals(encoded)) throw new Error(`${codec.name} is unstable`)
    }).not.toThrow()
  })
}

function fuzz(seeds, decode) {
  const random = seededRandom(SEED)
  let refused = 0
  for (let round = 0; round < ROUNDS; round++) {
    const seed = seeds[random(seeds.length)]
    let { bytes } = seed
    for (let left = 1 + random(3); left > 0; left--) bytes = mutated(bytes, random)
    try {
      decode(bytes, seed)
    } catch (cause) {
      if (!(cause instanceof RussetError)) throw new Error(`the input ${bytes.toString('hex')}`, { cause })
      refused++
    }
  }
  expect(refused).toBeGreaterThan(ROUNDS / 100)
  expect(ROUNDS - refused).toBeGreaterThan(ROUNDS / 100)
}

function mutated(bytes, random) {
  const at = random(bytes.length)
  const extreme = Buffer.from(EXTREMES[random(EXTREMES.length)], 'hex')
  const from = random(bytes.length)
  const [inserted, removed] = [
    [Buffer.of(bytes[at] ^ (1 << random(8))), 1],
    [Buffer.of(random(256)), 1],
    [extreme, extreme.length],
    [extreme, 1],
    [bytes.subarray(from, from + random(32)), 0],
    [Buffer.of(), 1 + random(8)],
    [Buffer.of(), bytes.length],
  ][random(7)]
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)])
}
