import type { PacketVariants, Protocols } from './generated/types.js'
import type { Direction, State } from './states.ts'

/** The protocol numbers that Russet has codecs for. */
export type Protocol = Protocols[number]

/** The protocols from `P` on. */
export type ProtocolSince<P extends Protocol> = Since<P, Protocols>

/** The protocols before `P`. */
export type ProtocolBefore<P extends Protocol> = Exclude<Protocol, ProtocolSince<P>>

/** The names of the packets that at least one of the protocols `P` has. */
export type PacketName<S extends State, D extends Direction, P extends Protocol = Protocol> = {
  [N in keyof PacketVariants[S][D]]: [VariantsIn<PacketVariants[S][D][N], P>] extends [never] ? never : N
}[keyof PacketVariants[S][D]] &
  string

/** A packet's fields in any of the protocols `P`. A field that only some of them have may be undefined. */
export type PacketFields<
  S extends State,
  D extends Direction,
  N extends PacketName<S, D>,
  P extends Protocol = Protocol,
> = Padded<FieldsOf<VariantsIn<PacketVariants[S][D][N], P>>>

type Since<P, List extends number[]> = List extends [infer First, ...infer Rest extends number[]]
  ? First extends P
    ? List[number]
    : Since<P, Rest>
  : never

type VariantsIn<Variant, P> = Variant extends { protocol: infer Own }
  ? [Own & P] extends [never]
    ? never
    : Variant
  : never

type FieldsOf<Variant> = Variant extends { fields: infer Fields } ? Fields : never

type KeysOf<Union> = Union extends unknown ? keyof Union : never

/** Gives each member of a union the keys of the others, so that all of them complete and can be read. */
type Padded<Union, Keys extends PropertyKey = KeysOf<Union>> = Union extends unknown
  ? [Keys] extends [keyof Union]
    ? Union
    : Union & { [K in Exclude<Keys, keyof Union>]?: undefined }
  : never
