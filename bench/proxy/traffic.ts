// The packets of the benchmark. Its players steer the server with valid packets, which any proxy passes on.
import { readFileSync } from 'node:fs'
import { encodeFrame } from '../../dist/protocol/frame.js'

export const VERSION = '1.20.1'
export const PROTOCOL = 763
export const THRESHOLD = 256
export const PACKETS_PER_ROUND = 201

/** A player's `pong` asks for that many rounds, and its `keep_alive` for an echo. */
export const TO_SERVER = { replay: 0x20, echo: 0x12 }
export const TO_CLIENT = { echo: 0x23 }

const CAPTURES = `../../node_modules/minecraft-packets/minecraft-packets/data/pc/${VERSION}/from-server`
const SAMPLES = [1, 2, 3, 4, 5]
export const ENTITY_PACKETS = [
  'rel_entity_move',
  'entity_move_look',
  'entity_velocity',
  'entity_head_rotation',
  'entity_teleport',
  'entity_metadata',
]

/** Five rounds, framed as a vanilla server would: each a captured chunk and 200 captured entity packets. */
const ROUNDS: Buffer[] = SAMPLES.map((chunk) => {
  const entities = SAMPLES.flatMap((sample) => ENTITY_PACKETS.map((name) => capture(name, sample)))
  const rest = Array.from({ length: PACKETS_PER_ROUND - 1 }, (_, index) => entities[index % entities.length]!)
  return Buffer.concat([capture('map_chunk', chunk), ...rest].map((packet) => encodeFrame(packet, THRESHOLD)))
})

export function* stream(rounds: number): Generator<Buffer> {
  for (let round = 0; round < rounds; round++) yield ROUNDS[round % ROUNDS.length]!
}

export function bytesIn(rounds: number): number {
  let bytes = 0
  for (const round of stream(rounds)) bytes += round.length
  return bytes
}

function capture(name: string, sample: number): Buffer {
  return readFileSync(new URL(`${CAPTURES}/${name}/${sample}.raw`, import.meta.url))
}
