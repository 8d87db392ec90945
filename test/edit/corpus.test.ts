import { join } from 'node:path'
import { expect, test } from 'vitest'
import { select } from '../support/choosing.ts'
import { CORPUS, corpusWorlds, expectedChunks, withCorpus } from '../support/corpus.ts'
import { plainNbt } from '../support/nbt.ts'
import { inflated, storedChunks } from '../support/regions.ts'

const at = ({ x, z }) => `${x},${z}`
const FINISHED = /^(minecraft:)?(full|fullchunk|postprocessed)$/

withCorpus('queries on real worlds', () => {
  test.each(corpusWorlds().filter((name) => !name.startsWith('mcregion')))(
    '%s agrees with its expected values',
    async (name) => {
      const terrain = expectedChunks(name).filter(({ kind }) => kind === 'region')
      for (const dimension of new Set(terrain.map((row) => row.dimension))) {
        // What cannot be read to its end may still have an answer.
        const rows = terrain.filter((row) => row.dimension === dimension && row.isReadable)
        const readable = new Set(rows.map(at))
        const check = async (query, matches) => {
          const { places } = await select(join(CORPUS, 'worlds', name, dimension), query)
          expect(
            places.filter((place) => readable.has(place)),
            query,
          ).toEqual(rows.filter(matches).map(at))
        }
        await check('!(InhabitedTime > 1s)', (row) => row.inhabitedTime <= 20)
        await check('Status != full', (row) => row.status && !FINISHED.test(row.status))
        const { dataVersion = 1, z = 0 } = rows.at(-1) ?? {}
        await check(
          `zPos = ${z} AND DataVersion = ${dataVersion}`,
          (row) => row.z === z && row.dataVersion === dataVersion,
        )
      }
    },
  )

  test.each([
    'vanilla-1.13',
    'vanilla-1.14.4',
    'vanilla-1.17.1',
    'vanilla-1.18.1',
    'bench-1.21.11',
    'played-26.1/dimensions/minecraft/overworld',
  ])('Palette agrees with prismarine-nbt on %s', async (name) => {
    const dir = join(CORPUS, 'worlds', name)
    const chunks = [...storedChunks(join(dir, 'region'))].filter((_, index) => index % 12 === 0)
    const palettes = chunks.map(([, stored]) => {
      const root = plainNbt(inflated(stored))
      const sections = root.sections ?? root.Level.Sections ?? []
      return sections.flatMap((one) => one.Palette ?? one.block_states?.palette ?? []).map(({ Name }) => Name)
    })
    const block = palettes.flat().findLast((name) => palettes.some((palette) => !palette.includes(name)))
    const { places } = await select(dir, `Palette contains ${block}`)
    expect(chunks.map(([place]) => places.includes(place))).toEqual(
      palettes.map((palette) => palette.includes(block)),
    )
  })
})
