import minecraftData from 'minecraft-data'
import protocol from 'minecraft-protocol'
import { expect, test } from 'vitest'
import { loadCodecs } from '../../src/protocol/index.ts'
import { CAPTURED_VERSIONS, capturesOf, protocolOf } from '../support/captures.ts'
import { everyNth } from '../support/long.ts'
import { samplesOf, seededRandom } from '../support/schema-samples.ts'

const SAMPLED =
  `1.7.10 1.8.8 1.12.2 1.13.2 1.16.5 1.19.2 1.20.1 1.20.2 1.20.4 1.20.6 1.21.1 1.21.3 1.21.4 1.21.5 1.21.6
  1.21.8 1.21.9 1.21.11 26.1`.split(/\s+/)

/** Where minecraft-protocol follows a mistake that Russet corrects. codecs-layouts.test.ts has those bytes. */
const CORRECTED = [
  [759, 775, 'packet_initialize_world_border packet_world_border_lerp_size packet_update_structure_block'],
  [762, 772, 'optional_global_pos'],
  [766, 766, 'wolf_variant painting_variant'],
  [766, 767, 'food potion_contents'],
  [766, 775, 'ItemBlockProperty ItemWrittenBookPage EntityMetadataPaintingVariant'],
  [768, 768, 'packet_explosion'],
  [768, 775, 'packet_move_minecart'],
  [769, 775, 'packet_player_info'],
  [770, 775, 'DataComponentMatchers'],
  [771, 775, 'packet_common_custom_click_action'],
  [773, 775, 'bees'],
  [775, 775, 'blocks_attacks damage_type damage_resistant provides_banner_patterns provides_trim_material'],
  [775, 775, 'instrument jukebox_playable chicken/variant chicken/sound_variant zombie_nautilus/variant'],
]

test.each(everyNth(CAPTURED_VERSIONS, 3))(
  'every capture of %s reads as in minecraft-protocol and keeps its bytes',
  async (version) => {
    const codecs = await loadCodecs(protocolOf(version))
    const { proto } = protocol.createDeserializer({ version, state: 'play' })
    const captures = capturesOf(version)
    expect(captures.length).toBeGreaterThan(150)
    for (const { name, bytes } of captures) {
      const codec = codecs.byId('play', 'clientbound', bytes[0])
      const fields = codec.decode(bytes)
      expect(codec.encode(fields).equals(bytes), name).toBe(true)
      const theirs = proto.parsePacketBuffer('packet', Buffer.from(bytes)).data
      expect(codec.name).toBe(theirs.name)
      expect(comparable(fields), name).toBe(comparable(theirs.params ?? {}))
    }
  },
)

test.each(everyNth(SAMPLED, 3))(
  'every packet of %s agrees with minecraft-protocol in bytes and values',
  async (version) => {
    const codecs = await loadCodecs(minecraftData(version).version.version)
    const corrected = correctedIn(codecs.protocol)
    const problems = new Map()
    let checked = 0
    for (const { state, direction, name, bytes, parse, touched } of samplesOf(
      version,
      12,
      seededRandom(codecs.protocol),
    )) {
      if (corrected.some((name) => touched.has(name))) continue
      const codec = codecs.byName(state, direction, name)
      try {
        const fields = codec.decode(bytes)
        expect(comparable(fields)).toBe(comparable(parse()))
        expect(codec.encode(fields).toString('hex')).toBe(bytes.toString('hex'))
      } catch (error) {
        problems.set(`${state} ${direction} ${name}`, error.message)
      }
      checked++
    }
    expect(Object.fromEntries(problems)).toEqual({})
    expect(checked).toBeGreaterThan(1000)
  },
)

function correctedIn(protocol) {
  const rows = CORRECTED.filter(([first, last]) => protocol >= first && protocol <= last)
  return rows.flatMap(([, , names]) => names.split(' '))
}

/** Evens out the documented differences: 64-bit numbers are bigints, and NBT has Russet's own form. */
function comparable(fields) {
  return JSON.stringify(fields, function (key, value) {
    const raw = this[key]
    if (Buffer.isBuffer(raw)) return raw.toString('hex')
    if (raw?.type === 'compound')
      return raw.value instanceof Map ? [...raw.value.keys()].sort() : Object.keys(raw.value).sort()
    if (typeof raw?.valueOf() === 'bigint' || typeof raw === 'number') return String(raw.valueOf())
    return value
  })
}
