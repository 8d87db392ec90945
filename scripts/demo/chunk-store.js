import nbt from 'prismarine-nbt'
import anvil from 'prismarine-provider-anvil'

/**
 * A dimension's region files, as a storage provider for prismarine-world that also keeps InhabitedTime.
 * The stock provider drops that tag before 1.18, and never advances it.
 */
export class ChunkStore {
  #regions
  #codec
  #unsavedTicks = new Map()
  // Saving a counter reads a chunk and writes it back, so nothing may come in between.
  #queue = Promise.resolve()

  constructor(registry, regionDir) {
    this.#regions = new (anvil.Anvil(registry))(regionDir)
    this.#codec = anvil.chunk(registry)
  }

  load(x, z) {
    return this.#inTurn(() => this.#regions.load(x, z))
  }

  save(x, z, chunk) {
    return this.#inTurn(async () => {
      const stored = await this.#regions.loadRaw(x, z)
      await this.#write(x, z, this.#encode(chunk), stored ? inhabitedTimeOf(stored) : 0)
    })
  }

  /** Stores one chunk at many places, each `{ x, z, inhabitedTime }`. */
  saveCopies(chunk, places) {
    return this.#inTurn(async () => {
      const root = this.#encode(chunk)
      for (const { x, z, inhabitedTime } of places) await this.#write(x, z, root, inhabitedTime)
    })
  }

  countTick(x, z) {
    const key = `${x},${z}`
    this.#unsavedTicks.set(key, (this.#unsavedTicks.get(key) ?? 0) + 1)
  }

  /** Adds the ticks counted so far to the stored chunks. */
  saveTicks() {
    return this.#inTurn(async () => {
      for (const [key, ticks] of [...this.#unsavedTicks]) {
        const [x, z] = key.split(',').map(Number)
        const stored = await this.#regions.loadRaw(x, z)
        if (!stored) continue
        await this.#write(x, z, stored, inhabitedTimeOf(stored) + ticks)
        this.#unsavedTicks.set(key, this.#unsavedTicks.get(key) - ticks)
        if (this.#unsavedTicks.get(key) === 0) this.#unsavedTicks.delete(key)
      }
    })
  }

  close() {
    return this.#inTurn(() => this.#regions.close())
  }

  #encode(chunk) {
    const root = this.#codec.prismarineChunkToNbt(chunk, 0, 0)
    // Like the game before 1.13, leave out sections of air: they are most of the work of loading.
    const sections = fieldsOf(root).Sections?.value
    if (sections)
      sections.value = sections.value.filter(({ Blocks }) => !Blocks || Blocks.value.some(Boolean))
    return root
  }

  #write(x, z, root, inhabitedTime) {
    Object.assign(fieldsOf(root), {
      xPos: nbt.int(x),
      zPos: nbt.int(z),
      InhabitedTime: nbt.long([0, inhabitedTime]),
    })
    return this.#regions.saveRaw(x, z, root)
  }

  #inTurn(work) {
    this.#queue = this.#queue.then(work, work)
    return this.#queue
  }
}

function fieldsOf(root) {
  return (root.value.Level ?? root).value
}

function inhabitedTimeOf(root) {
  const [_high, low] = fieldsOf(root).InhabitedTime.value
  return low
}
