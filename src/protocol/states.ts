export type State = 'handshaking' | 'status' | 'login' | 'configuration' | 'play'
export type Direction = 'clientbound' | 'serverbound'

/** One version's packet ids, under minecraft-data's names. */
export type PacketIds = Record<State, Record<Direction, Record<string, number>>>

/** The protocol numbers at which a layout that Russet reads or writes has changed. */
export const PROTOCOL = {
  v1_8: 47,
  v1_11: 315,
  v1_12: 335,
  v1_12_2: 340,
  v1_13: 393,
  v1_16: 735,
  v1_17: 755,
  v1_19: 759,
  v1_19_1: 760,
  v1_19_3: 761,
  v1_20_2: 764,
  v1_20_3: 765,
  v1_20_5: 766,
  v1_21_5: 770,
  v1_21_6: 771,
  v26_2: 776,
} as const
