import { join } from 'node:path'
import { childOf, numberIn, type Tag, valueIn } from '../nbt/tags.ts'
import type { Position } from '../region/coordinates.ts'
import type { Dimension } from './layout.ts'
import { expected, readNbtFile } from './nbt-file.ts'

/** The chunks that the game or a mod keeps loaded with nobody near. */
export interface Tickets {
  forced: Position[]
  portals: Position[]
  /** Mods with tickets in old Forge's file that say nothing of their chunks. */
  modsWithHiddenChunks: Set<string>
}

/** Throws if a ticket file is there but cannot be understood. */
export function readTickets({ dir }: Dimension): Tickets {
  const tickets: Tickets = { forced: [], portals: [], modsWithHiddenChunks: new Set() }
  for (const path of ['data/chunks.dat', 'data/minecraft/chunk_tickets.dat', 'data/chunk_tickets.dat']) {
    readNbtFile(join(dir, path), (root) => addSavedTickets(tickets, root))
  }
  readNbtFile(join(dir, 'forcedchunks.dat'), (root) => addOldForgeTickets(tickets, root))
  return tickets
}

function addSavedTickets(tickets: Tickets, root: Tag): void {
  expected(valueIn(root, 'data', 'compound'), 'a compound named data')
  const data = childOf(root, 'data')
  const addPacked = (longs: Iterable<bigint>) => {
    for (const long of longs) tickets.forced.push(unpacked(long))
  }

  addPacked(longsIn(data, 'Forced'))
  for (const ticket of listIn(data, 'tickets')) {
    // Any other type that is worth saving comes from a mod's chunk loader.
    const isPortal = /^(minecraft:)?portal$/.test(valueIn(ticket, 'type', 'string') ?? '')
    tickets[isPortal ? 'portals' : 'forced'].push(positionOf(ticket))
  }
  for (const mod of [...listIn(data, 'ForgeForced'), ...listIn(data, 'ModForced')]) {
    for (const entry of listIn(mod, 'ModForced')) {
      addPacked([expected(valueIn(entry, 'Chunk', 'long'), 'a long named Chunk')])
    }
  }
  for (const controller of listIn(data, 'neo_ticket_data')) {
    for (const owner of [...listIn(controller, 'block_chunks'), ...listIn(controller, 'entity_chunks')]) {
      const sets = expected(childOf(owner, 'tickets'), 'a tag named tickets')
      addPacked([...longsIn(sets, 'normal'), ...longsIn(sets, 'natural_spawning')])
    }
  }
}

/** Up to 1.12, Forge saved a chunk only for tickets bound to an entity. Mods asked again for the rest. */
function addOldForgeTickets(tickets: Tickets, root: Tag): void {
  for (const mod of listIn(root, 'TicketList')) {
    for (const ticket of listIn(mod, 'Tickets')) {
      const x = numberIn(ticket, 'chunkX')
      const z = numberIn(ticket, 'chunkZ')
      if (x !== undefined && z !== undefined) tickets.forced.push({ x, z })
      else tickets.modsWithHiddenChunks.add(valueIn(mod, 'Owner', 'string') ?? 'unknown')
    }
  }
}

function positionOf(ticket: Tag): Position {
  const position = childOf(ticket, 'chunk_pos')
  const numbers =
    position?.type === 'list'
      ? position.value.map(({ value }) => value)
      : valueIn(ticket, 'chunk_pos', 'intArray')
  const [x, z] = numbers ?? []
  const isValid = numbers?.length === 2 && typeof x === 'number' && typeof z === 'number'
  return expected(isValid ? { x, z } : undefined, 'two numbers in chunk_pos')
}

function unpacked(long: bigint): Position {
  return { x: Number(BigInt.asIntN(32, long)), z: Number(long >> 32n) }
}

function listIn(parent: Tag | undefined, name: string): Tag[] {
  return childOf(parent, name) ? expected(valueIn(parent, name, 'list'), `${name} to be a list`) : []
}

function longsIn(parent: Tag | undefined, name: string): Iterable<bigint> {
  return (
    valueIn(parent, name, 'longArray') ??
    listIn(parent, name).map((tag) =>
      expected(tag.type === 'long' ? tag.value : undefined, `longs in ${name}`),
    )
  )
}
