import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { describe, expect, test } from 'vitest'
import { PHONE, sharedRusset, withBrowser } from '../../support/browser.ts'
import { kickMessage, next, startClient } from '../../support/minecraft-protocol.ts'
import { regionFiles } from '../../support/regions.ts'
import { OFFLINE } from '../../support/strict-run.ts'
import { chunksAt, HOME, inFolder, levelDat, positions, row } from '../../support/worlds.ts'
import { eventually } from '../../support/wrapped.ts'

const CHAT_SERVER = fileURLToPath(new URL('../../support/chat-server.js', import.meta.url))
const HTML = '<img src=x onerror="document.title=1"><b>hi</b>'
const FAULTY_PLUGIN = `import { definePlugin } from 'russet/plugin'
export default definePlugin({
  name: 'faulty',
  setup: (host) => host.onServerbound('play', 'arm_animation', () => { throw new Error('${HTML}') }),
})`
const LAND = row(20, 25, 0)
const WORLD = inFolder('world', { 'level.dat': levelDat(), ...regionFiles('region', [HOME, ...LAND]) })

const button = (within, name) => within.getByRole('button', { name, exact: true })
const card = (page, name) => page.getByRole('region', { name, exact: true })
const goTo = (page, name) => page.getByRole('link', { name }).click()
const shows = (within, text) => within.getByText(text).first().waitFor()

async function confirm(page, name) {
  await button(page.getByRole('dialog'), name).click()
}

async function type(page, line) {
  await page.getByLabel('Command').fill(line)
  await page.getByLabel('Command').press('Enter')
}

withBrowser('the dashboard', (visit) => {
  async function signedIn(russet, options) {
    const visited = await visit(russet.url, options)
    const frames = { sent: [], received: [] }
    visited.page.on('websocket', (socket) => {
      for (const way of ['sent', 'received'])
        socket.on(`frame${way}`, ({ payload }) => frames[way].push(payload))
    })
    await visited.page.goto(russet.link)
    await shows(card(visited.page, 'Server'), 'Running')
    return { ...visited, frames }
  }

  describe('with players', () => {
    const russet = sharedRusset({
      config: { server: { command: [process.execPath, CHAT_SERVER] }, plugins: ['./faulty.ts'] },
      files: { ...OFFLINE, ...WORLD, 'faulty.ts': FAULTY_PLUGIN },
    })

    async function joinAs(username) {
      const client = startClient(russet.port, '1.16.5', { username })
      await next(client, 'login')
      return client
    }

    test('the console runs commands, recalls them, and shows colours and HTML as text', async () => {
      const { page } = await signedIn(russet)
      const log = page.getByRole('log')
      await goTo(page, 'Console')
      const steve = await joinAs('Steve')
      await type(page, 'list')
      await shows(log, 'There are 1 players online')
      steve.write('chat', { message: HTML })
      await shows(log, `<Steve> ${HTML}`)
      expect(await log.locator('img, b').count()).toBe(0)

      await type(page, 'print [12:00:00 WARN]: \\e[38;2;255;170;0mamber\\e[m')
      const colorOf = (element) => getComputedStyle(element).color
      expect(await log.getByText('amber', { exact: true }).evaluate(colorOf)).toBe('rgb(255, 170, 0)')
      await button(page, 'Problems only').click()
      await eventually(async () =>
        expect(await log.locator('.from-server').allInnerTexts()).toEqual(['[12:00:00 WARN]: amber']),
      )

      const command = page.getByLabel('Command')
      await command.fill('half a comm')
      for (const key of ['ArrowUp', 'ArrowUp', 'ArrowUp']) await command.press(key)
      expect(await command.inputValue()).toBe('list')
      for (const key of ['ArrowDown', 'ArrowDown']) await command.press(key)
      expect(await command.inputValue()).toBe('half a comm')
    })

    test('the packet feed filters and decodes, goes by keyboard, and stops with its page', async () => {
      const { page, frames } = await signedIn(russet)
      const alex = await joinAs('Alex')
      await goTo(page, 'Packets')
      await page.getByLabel('Player', { exact: true }).selectOption('Alex')
      await page.getByLabel('Packet names').fill('-held')
      await eventually(() => expect(russet.output()).toMatch(/packets.*held/))
      alex.write('chat', { message: HTML })
      alex.write('held_item_slot', { slotId: 3 })
      alex.write('position', { x: 1.5, y: 64, z: -2 / 3, onGround: true })

      const list = page.getByRole('listbox')
      await list.getByText('position').click()
      await shows(card(page, 'Fields'), 'x: 1.5')
      await shows(card(page, 'Fields'), `z: ${-2 / 3}`)
      expect(await list.innerText()).toContain('z=-0.667 ')
      expect(await list.innerText()).not.toContain('held_item_slot')
      await list.press('Home')
      await shows(card(page, 'Fields'), JSON.stringify(HTML))
      await goTo(page, 'Overview')
      await eventually(() =>
        expect(frames.sent.findLast((it) => it.includes('packets'))).toContain('unsubscribe'),
      )
    })

    test('a plugin shows its errors as text, until a reload', async () => {
      const { page } = await signedIn(russet)
      const notch = await joinAs('Notch')
      notch.write('arm_animation', { hand: 0 })
      await eventually(() => expect(russet.output()).toContain('The plugin faulty failed'))
      await goTo(page, 'Plugins')
      await page.getByText('Latest errors').click()
      await shows(card(page, 'faulty'), HTML)
      await button(page, 'Reload all').click()
      await page.getByText('Latest errors').waitFor({ state: 'detached' })
      await shows(card(page, 'faulty'), 'Running')
    })

    test('a kick asks first, and a stray Enter backs out', async () => {
      const { page } = await signedIn(russet)
      const kicked = kickMessage(await joinAs('Griefer'))
      await button(page, 'Kick Griefer').press('Enter')
      await page.getByRole('dialog').waitFor()
      await page.keyboard.press('Enter')
      await page.getByRole('dialog').waitFor({ state: 'hidden' })
      // The focus is back on the button.
      await page.keyboard.press('Enter')
      await page.getByLabel('Reason').fill('Be kind')
      await page.keyboard.press('Enter')
      expect(await kicked).toBe('Be kind')
      await shows(card(page, 'Players'), 'Nobody is online')
    })

    test('no page is wider than a phone, and the theme can be chosen', async () => {
      const { page } = await signedIn(russet, { ...PHONE, colorScheme: 'dark' })
      await joinAs('WWWWWWWWWWWWWWWW')
      await shows(page, 'WWWWWWWWWWWWWWWW')
      for (const name of ['Overview', 'Console', 'Packets', 'Plugins']) {
        await goTo(page, name)
        await page.getByRole('heading', { name }).waitFor()
        expect(await page.getByRole('main').evaluate((main) => main.scrollWidth), name).toBe(
          PHONE.viewport.width,
        )
      }
      const ground = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor)
      expect(await ground()).toBe('rgb(23, 20, 18)')
      await button(page, 'System theme').click()
      expect(await ground()).toBe('rgb(247, 244, 239)')
    })

    test('the console keeps 2,000 lines, and holds still while one reads back', async () => {
      const { page, frames } = await signedIn(russet)
      const log = page.getByRole('log')
      await goTo(page, 'Console')
      for (const last of [700, 701, 702]) {
        await type(page, `count ${last}`)
        await shows(log, `Counted ${last}`)
      }
      expect(await log.locator('.line').count()).toBe(2000)

      await log.press('Home')
      await button(page, 'Jump to latest').waitFor()
      const headers = { authorization: `Bearer ${russet.token}` }
      await fetch(`${russet.url}/api/console`, {
        method: 'POST',
        headers,
        body: '{"line":"print §ameanwhile"}',
      })
      await eventually(() => expect(frames.received.join()).toContain('meanwhile'))
      await page.evaluate(() => new Promise(requestAnimationFrame))
      expect(await log.getByText('meanwhile').count()).toBe(0)
      await button(page, 'Jump to latest').click()
      await shows(log, 'meanwhile')
    })
  })

  // Starting the server that players can join costs as much as a whole test.
  describe('with a server that starts at once', () => {
    const russet = sharedRusset({ config: { peel: { enabled: false } }, files: { ...OFFLINE, ...WORLD } })

    test('the right token signs in, pasted or from a link that then leaves the address bar', async () => {
      const { page, errors } = await visit(russet.url)
      const stored = () => page.evaluate(() => [localStorage, sessionStorage].map((it) => Object.values(it)))
      await page.getByLabel('Admin token').fill('0'.repeat(64))
      await page.keyboard.press('Enter')
      await shows(page.getByRole('alert'), 'That token is not the one')
      expect(errors.splice(0)).toEqual([expect.stringContaining('401')])

      await page.getByLabel('Admin token').fill(` ${russet.token} `)
      await page.getByLabel('Stay signed in').check()
      await page.keyboard.press('Enter')
      await card(page, 'Server').waitFor()
      expect(await stored()).toEqual([[russet.token], []])
      await page.reload()
      await button(page, 'Sign out').click()
      await page.getByLabel('Admin token').waitFor()
      expect(await stored()).toEqual([[], []])

      await page.goto('about:blank')
      await page.goto(russet.link)
      await card(page, 'Server').waitFor()
      expect(page.url()).toBe(`${russet.url}/`)
      expect(await stored()).toEqual([[], [russet.token]])
    })

    test('a restart is planned, postponed and cancelled, and the server stopped and started', async () => {
      const { page } = await signedIn(russet)
      await button(page, 'Restart').click()
      await page.getByLabel('In 15m').check()
      await confirm(page, 'Restart')
      await shows(card(page, 'Next restart'), /In 1[45]m/)
      await button(page, 'Postpone').click()
      await page.getByLabel('1h').check()
      await confirm(page, 'Postpone')
      await shows(card(page, 'Next restart'), /In 1h 1\dm/)
      await button(page, 'Cancel').click()
      await confirm(page, 'Cancel the restart')
      await shows(card(page, 'Next restart'), 'None planned')

      await button(page, 'Stop').click()
      await confirm(page, 'Stop')
      await shows(card(page, 'Server'), /^Off$/)
      await button(page, 'Start').click()
      await shows(card(page, 'Server'), 'Running')
    })

    test('a peel and its undo show their size first, and wait for a restart unless the server is off', async () => {
      const { page } = await signedIn(russet)
      const [changes, dialog] = [card(page, 'Peels and changes'), page.getByRole('dialog')]
      const world = join(russet.dir, 'world')
      await button(changes, 'Peel').click()
      await shows(dialog, 'Peel 6 chunks?')
      await shows(dialog, 'This frees 32.0 KiB')
      await confirm(page, 'Peel')
      await button(changes, 'Cancel: Peel').click()
      await shows(changes, 'Nothing has been peeled yet')

      await button(changes, 'Peel').click()
      await shows(dialog, 'waits for the next restart')
      await dialog.getByLabel('Restart now').check()
      await confirm(page, 'Peel')
      await shows(changes, '32.0 KiB freed')
      await shows(card(page, 'World size'), '−32.0 KiB')
      expect(chunksAt(world)).toEqual([])

      await button(page, 'Stop').click()
      await confirm(page, 'Stop')
      await shows(card(page, 'Server'), /^Off$/)
      await button(changes, 'Undo').click()
      await shows(dialog, 'Put back 6 chunks?')
      expect(await dialog.innerText()).not.toContain('restart')
      await confirm(page, 'Undo')
      await shows(changes, /^Undone$/)
      expect(chunksAt(world)).toEqual(positions(LAND))
      await button(page, 'Start').click()
      await shows(card(page, 'Server'), 'Running')
    })

    test('it says when Russet is away, reconnects by itself, and signs out if the token has changed', async () => {
      const { page, errors } = await signedIn(russet)
      await goTo(page, 'Console')
      await type(page, 'print before')
      await shows(page.getByRole('log'), /^before$/)
      await russet.stop()
      await shows(page, 'Reconnecting…')
      await russet.start()
      await page.getByText('Reconnecting…').waitFor({ state: 'hidden' })
      await type(page, 'print after')
      await shows(page.getByRole('log'), /^after$/)
      expect(await page.getByText(/^before$/).count()).toBe(0)

      await russet.stop()
      writeFileSync(join(russet.dir, '.russet/admin-token'), 'a-token-of-my-own-choice')
      await russet.start()
      await shows(page.getByRole('alert'), 'That token is not the one')
      expect(errors.splice(0).filter((error) => !/net::ERR_|WebSocket connection|401/.test(error))).toEqual(
        [],
      )
    })
  })
})

test('the licence of the bundled library ships with it', () => {
  const read = (path) => readFileSync(new URL(`../../../${path}`, import.meta.url), 'utf8')
  expect(read('dist/dashboard/licenses.txt')).toContain(read('node_modules/preact/LICENSE'))
})
