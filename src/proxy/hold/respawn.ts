import type { PacketCodec, PacketCodecs } from '../../protocol/codecs.ts'
import { Frame } from '../../protocol/frame.ts'
import { PROTOCOL } from '../../protocol/states.ts'

const OVERWORLD = 0
const NETHER = -1
/** Before 1.16.2 the next bit of the game mode says hardcore, which Respawn does not take. */
const GAME_MODE_BITS = 7

/**
 * Before 1.20.2, what stands for Join Game to a client that already has a world. Join Game gives it the new
 * entity id, and Respawn a new player. Before 1.16 only a change of dimension makes it drop the old world.
 */
export function joinGameWithRespawn(codecs: PacketCodecs, joinGame: Frame): Frame[] {
  const login = codecs.byId('play', 'clientbound', joinGame.id)!
  const respawn = codecs.byName('play', 'clientbound', 'respawn') as unknown as PacketCodec
  const fields = login.decode(joinGame.packet())
  const elsewhere = { ...fields, dimension: fields.dimension === OVERWORLD ? NETHER : OVERWORLD }
  const back = {
    ...fields,
    dimension: fields.worldType ?? fields.dimension,
    gamemode: Number(fields.gameMode) & GAME_MODE_BITS,
    previousGamemode: Number(fields.previousGameMode) & 0xff,
    copyMetadata: false,
  }
  const first = codecs.protocol < PROTOCOL.v1_16 ? Frame.of(login.encode(elsewhere)) : joinGame
  return [first, Frame.of(respawn.encode(back))]
}
