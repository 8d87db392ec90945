import { expect, test } from 'vitest'
import { sized } from '../support/raw-peer.ts'
import { playground } from './rig.ts'

const BRAND = { use: 'brand', config: { brand: '&6Autumn $& &r({server})' } }

test.for([
  {
    version: '1.7',
    given: -1,
    dimension: 'minecraft:the_nether',
    channel: 'MC|Brand',
    wrap: Buffer.from,
    eyes: 1.62,
  },
  { version: '1.12.2', given: 7, dimension: 'DIM7', channel: 'MC|Brand', wrap: sized },
  { version: '1.16.5', given: 'mod:moon', dimension: 'mod:moon', channel: 'minecraft:brand', wrap: sized },
  {
    version: '26.1',
    given: 'minecraft:the_end',
    dimension: 'minecraft:the_end',
    channel: 'minecraft:brand',
    wrap: sized,
  },
])(
  '$version: /where follows each player, and the brand is rewritten',
  async ({ version, given, dimension, channel, wrap, eyes = 0 }) => {
    const { enter } = await playground(['where', BRAND], version)
    const [steve, op] = [await enter('Steve', given), await enter('Op', given)]
    expect(await op.ask('/where')).toBe('The position of Op is not known yet.')

    await steve.teleport(100.5, 64.5 + eyes, -0.5)
    expect(await steve.ask('/where')).toBe(`You are at 100, 64, -1 (chunk 6, -1) in ${dimension}.`)
    steve.walk(-17, 70, 3)
    expect(await steve.ask('/where Op')).toBe('You may not ask where others are.')
    expect(await op.ask('/where steve')).toBe(`Steve is at -17, 70, 3 (chunk -2, 0) in ${dimension}.`)
    if (version !== '1.7') {
      await steve.teleport(1, 5, 2, 0b101)
      expect(await steve.ask('/where')).toContain('at -16, 5, 5 ')
    }

    const brand = await steve.tell('custom_payload', { channel, data: wrap('Paper') })
    expect(brand).toEqual({ channel, data: wrap('§6Autumn $& §r(Paper)§r') })
    const other = { channel: 'other:channel', data: sized('Paper') }
    expect(await steve.tell('custom_payload', other)).toEqual(other)
  },
)
