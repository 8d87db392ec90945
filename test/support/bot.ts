import { once } from 'node:events'
import mineflayer from 'mineflayer'
import { Vec3 } from 'vec3'
import { expect, onTestFinished, vi } from 'vitest'
import { GROUND_Y } from '../../scripts/demo/terrain.js'
import { watchOrder } from './packet-order.js'

const PATIENTLY = { timeout: 30_000, interval: 20 }

/** A mineflayer bot that has spawned on loopback. It leaves when the test ends. */
export async function joinBot(port, version, username = 'Walker') {
  const bot = mineflayer.createBot({
    host: '127.0.0.1',
    port,
    version,
    username,
    auth: 'offline',
    logErrors: false,
  })
  const order = watchOrder(bot._client)
  const heard = []
  let kick = 'no reason given'
  bot.on('messagestr', (message) => heard.push(message))
  bot.on('kicked', (reason) => {
    kick = JSON.stringify(reason)
  })
  // A reset connection also ends the bot, which is what tests look at.
  bot.on('error', () => {})
  const ended = new Promise((resolve) => bot.once('end', () => resolve(kick)))
  onTestFinished(() => bot.end())

  await Promise.race([
    once(bot, 'spawn'),
    ended.then((reason) => Promise.reject(new Error(`${username} could not join: ${reason}`))),
  ])
  return {
    bot,
    order,
    /** Resolves to the kick message once the connection has closed. */
    ended,
    hears: (message) => vi.waitFor(() => expect(heard).toContainEqual(message), PATIENTLY),
    /** The name of the ground block in the middle of a chunk, once that chunk has arrived. */
    groundOf: (x, z) =>
      vi.waitUntil(() => bot.blockAt(new Vec3(x * 16 + 8, GROUND_Y, z * 16 + 8))?.name, PATIENTLY),
  }
}
