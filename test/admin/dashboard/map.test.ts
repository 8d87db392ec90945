import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { PHONE, sharedRusset, withBrowser } from '../../support/browser.ts'
import { RUSSET } from '../../support/cli.ts'
import { plainNbt } from '../../support/nbt.ts'
import { chunkHashes, inflated, regionFiles, storedChunks } from '../../support/regions.ts'
import { writeFiles } from '../../support/temp.ts'
import { chunk, chunksAt, HOME, inFolder, levelDat, positions, row } from '../../support/worlds.ts'
import { eventually } from '../../support/wrapped.ts'

const HTML = '<img src=x onerror="document.title=1">'
const STONE = { Y: 0, block_states: { palette: [{ Name: 'minecraft:stone' }] } }
/** Away from the spawn and its guard. */
const LAND = row(40, 47, 40)

const button = (within, name) => within.getByRole('button', { name, exact: true })
const press = (page, name) => button(page, name).click()
const shows = (page, text) => page.getByText(text).filter({ visible: true }).first().waitFor()
const nbtAt = (world, at) => plainNbt(inflated(storedChunks(join(world, 'region')).get(at)))
const holds = (world, chunks) => eventually(() => expect(chunksAt(world)).toEqual(positions(chunks)))

async function enter(page, label, text) {
  await page.getByLabel(label, { exact: true }).fill(text)
  await page.keyboard.press('Enter')
}

async function confirm(page, question, action, { restart = false } = {}) {
  const dialog = page.getByRole('dialog', { name: question })
  if (restart) await dialog.getByLabel('Restart now').check()
  await press(dialog, action)
}

/** Goes to a chunk and gives the place on the screen of any chunk from then on. */
async function goTo(page, x, z) {
  const map = page.getByRole('application')
  await map.waitFor()
  await enter(page, 'Go to', `chunk ${x} ${z}`)
  await press(page.getByRole('region', { name: `Chunk ${x}, ${z}` }), 'Dismiss')
  await page.waitForURL(({ hash }) => {
    // The middle of the map can lie between two pixels.
    const place = new URLSearchParams(hash)
    return Math.hypot(place.get('x') - x * 16 - 8, place.get('z') - z * 16 - 8) < 2
  })
  const scale = 16 * 2 ** Number(/zoom=(\d)/.exec(page.url())[1])
  const box = await map.boundingBox()
  return (toX, toZ) => [box.x + box.width / 2 + (toX - x) * scale, box.y + box.height / 2 + (toZ - z) * scale]
}

async function drag(page, from, to, key) {
  if (key) await page.keyboard.down(key)
  await page.mouse.move(...from)
  await page.mouse.down()
  await page.mouse.move(...to, { steps: 2 })
  await page.mouse.up()
  if (key) await page.keyboard.up(key)
}

/** The red, green, blue and alpha that a layer has painted at a place on the screen. */
function pixelAt(page, layer, [x, y]) {
  return page.locator(`.${layer} canvas`).evaluateAll(
    (canvases, { x, y }) =>
      canvases.flatMap((canvas) => {
        const { left, top, right, bottom } = canvas.getBoundingClientRect()
        if (x < left || x >= right || y < top || y >= bottom) return []
        return [...canvas.getContext('2d').getImageData(x - left, y - top, 1, 1).data]
      }),
    { x, y },
  )
}

async function startViewer() {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), 'russet-test-')))
  const world = join(dir, 'world')
  const nether = regionFiles('DIM-1/region', [chunk(0, 0, 50)])
  writeFiles(world, { 'level.dat': levelDat(), ...regionFiles('region', [HOME]), ...nether })
  const child = spawn(process.execPath, [RUSSET, 'world', 'view', world, '--threads', '1'])
  const closed = once(child, 'close')
  const [link] = await once(child.stdout, 'data')
  async function stop() {
    child.kill('SIGTERM')
    await closed
    rmSync(dir, { recursive: true, force: true })
  }
  return { world, link: String(link).trim(), stop }
}

withBrowser('the map', (visit) => {
  let viewer
  beforeAll(async () => {
    viewer = await startViewer()
    return viewer.stop
  })

  /** Gives the one viewer's overworld these chunks, and nothing to undo. */
  async function view(chunks, device) {
    const { world, link } = viewer
    for (const folder of ['region', '../.russet/worlds/world/undo'])
      rmSync(join(world, folder), { recursive: true, force: true })
    writeFiles(world, regionFiles('region', [...chunks, HOME]))
    const { page, errors } = await visit(link, device)
    await shows(page, 'would be freed')
    return { world, page, errors }
  }

  describe('beside a server', () => {
    const world = { 'level.dat': levelDat(), 'chunks.protected': '# the farm\n900,900\n' }
    const russet = sharedRusset({
      config: { peel: { margin: 0 } },
      files: inFolder('world', { ...world, ...regionFiles('region', [...LAND, HOME]) }),
    })

    test('an area that is protected survives the peel of a restart, and undo brings back the rest', async () => {
      const world = join(russet.dir, 'world')
      const before = chunkHashes(join(world, 'region'))
      const { page } = await visit(russet.url)
      await enter(page, 'Admin token', russet.token)
      await page.getByRole('link', { name: 'Map' }).click()
      await shows(page, '8 of 9 chunks would go')
      const at = await goTo(page, 43, 40)
      await drag(page, at(41, 40), at(44, 40), 'Shift')
      await drag(page, at(44, 39), at(45, 41), 'Alt')
      await shows(page, '3 chunks selected')
      await press(page, 'Protect')
      await press(page, 'Peel')
      await shows(page, '5 of 9 chunks would go')
      expect(readFileSync(join(world, 'chunks.protected'), 'utf8')).toMatch(
        /^# the farm\n900,900\n.*41~43,40/s,
      )
      await page.mouse.click(...at(42, 40))
      await shows(page, 'It is in a protected area')

      await page.getByRole('link', { name: 'Overview' }).click()
      await press(page, 'Restart')
      await confirm(page, 'Restart the server?', 'Restart')
      await holds(world, row(41, 43, 40))
      await page.getByRole('link', { name: 'Map' }).click()
      await shows(page, '0 of 4 chunks would go')

      await press(page, 'Undo')
      await confirm(page, 'Put back 5 chunks?', 'Undo', { restart: true })
      await shows(page, '5 of 9 chunks would go')
      expect(chunkHashes(join(world, 'region'))).toEqual(before)

      // A deletion waits in the queue, and can be taken off it.
      await press(page, 'Select')
      await enter(page, 'Query', 'xPos = 47')
      await press(page, 'Delete…')
      await confirm(page, 'Delete 1 chunk?', 'Delete')
      await press(page, 'Changes 1')
      await shows(page, 'At the next restart')
      await page.getByRole('button', { name: /^Cancel: Delete/ }).click()
      await button(page, 'Changes').waitFor()
      await holds(world, LAND)
    })
  })

  test('the slider shows what would go, and a peel removes just that', async () => {
    const land = [chunk(40, 40, 0), chunk(46, 40, 90, { sections: [STONE] }), chunk(52, 40, 5000)]
    const { world, page } = await view(land)
    const at = await goTo(page, 46, 40)
    const alphaAt = async (layer, x) => (await pixelAt(page, layer, at(x, 40)))[3]
    await shows(page, '1 of 4 chunks would go')
    await expect.poll(() => alphaAt('terrain', 46), { timeout: 10_000 }).toBe(255)
    expect(await alphaAt('marks', 46)).toBe(0)
    await page.mouse.click(...at(46, 40))
    await shows(page, 'Players have spent longer here')

    for (let step = 0; step < 5; step++) await page.getByRole('slider').press('ArrowRight')
    const threshold = page.getByLabel('Inhabited for at most')
    await expect.poll(() => threshold.inputValue(), { timeout: 10_000 }).toBe('5s')
    await shows(page, '2 of 4 chunks would go')
    await shows(page, '8.0 KiB')
    await shows(page, 'nothing else keeps it')
    await expect.poll(() => alphaAt('marks', 46)).toBeGreaterThan(0)
    expect(await alphaAt('marks', 52)).toBe(0)

    await press(page, 'Peel…')
    await confirm(page, 'Peel 2 chunks?', 'Peel')
    await shows(page, '0 of 2 chunks would go')
    await holds(world, [land[2]])
    await expect.poll(() => alphaAt('terrain', 46), { timeout: 10_000 }).toBe(0)

    await press(page, 'Layers')
    await page.getByLabel('Overlay').selectOption('Time inhabited')
    await shows(page.getByRole('list', { name: 'Legend' }), '4m 10s')
    await expect.poll(() => alphaAt('marks', 52)).toBeGreaterThan(0)
  })

  test('a query selects, and a selection is saved, loaded, exported, deleted and pasted', async () => {
    const { world, page, errors } = await view(LAND)
    await press(page, 'Select')
    await enter(page, 'Query', `xPos > 1 AND Inhabted < 5`)
    await shows(page, 'there is no filter Inhabted')
    expect(errors.splice(0)).toEqual([expect.stringContaining('400')])
    await enter(page, 'Query', 'xPos >= 45 AND xPos < 100')
    await shows(page, '3 chunks selected')
    await page.getByRole('combobox', { name: 'The selection' }).selectOption('Take from')
    await enter(page, 'Query', 'xPos = 46')
    await shows(page, '2 chunks selected')
    const [download] = await Promise.all([page.waitForEvent('download'), press(page, 'Save CSV')])
    expect(readFileSync(await download.path(), 'utf8')).toBe('1;1;45;40\n1;1;47;40\n')

    const buffer = Buffer.from('\ufeffinverted\r\n1;1;40;40\r\n1;1;41;40\r\n156;156\r\n', 'utf16le')
    await page.locator('[type=file]').setInputFiles({ name: 'a.csv', mimeType: 'text/csv', buffer })
    await shows(page, '6 chunks selected')
    await press(page, 'Export…')
    await confirm(page, 'Export 6 chunks?', 'Export')
    await shows(page, /exports\//)
    const exported = readdirSync(dirname(world), { recursive: true }).find((path) =>
      /exports.*region$/.test(path),
    )
    expect(chunksAt(dirname(join(dirname(world), exported)))).toEqual(positions(row(42, 47, 40)))

    await press(page, 'Delete…')
    await shows(page, 'This frees 24.0 KiB')
    await press(page, 'Go back')
    await holds(world, LAND)
    await press(page, 'Delete…')
    await confirm(page, 'Delete 6 chunks?', 'Delete')
    await holds(world, row(40, 41, 40))
    await press(page, 'Undo')
    await confirm(page, 'Put back 6 chunks?', 'Undo')
    await holds(world, LAND)

    // A copy outlives a change of dimension, and a selection does not.
    await page.getByRole('combobox', { name: 'The selection' }).selectOption('Replace')
    await enter(page, 'Query', 'xPos = 41')
    await press(page, 'Copy')
    await page.getByRole('combobox', { name: 'Dimension' }).selectOption('Nether')
    await shows(page, 'Nothing is selected')
    await goTo(page, 5, 6)
    await press(page, 'Paste…')
    await press(page, 'Paste here…')
    await confirm(page, 'Paste 1 chunk?', 'Paste')
    await holds(join(world, 'DIM-1'), [chunk(0, 0), chunk(5, 6)])
    await holds(world, LAND)
  })

  test('chunks that the keyboard selects are pasted elsewhere, and their NBT is edited as text', async () => {
    const tags = { note: HTML, list: [10, 11, 12, 13] }
    const { world, page } = await view([chunk(40, 40, 7, tags), chunk(41, 40), chunk(44, 40)])
    // On many keyboards a + needs Shift, and is one step all the same.
    await page.waitForURL(/zoom=-1/)
    await page.getByRole('application').press('Shift+Equal')
    await page.waitForURL(/zoom=0/)
    const at = await goTo(page, 40, 40)
    await page.getByRole('application').press('Space')
    await page.keyboard.press('ArrowRight')
    await shows(page, /[23] × 1 chunks/)
    await page.keyboard.press('Space')
    await shows(page, '2 chunks selected')
    await press(page, 'Copy')
    await press(page, 'Paste…')
    await page.mouse.click(...at(40, 44))
    await expect.poll(() => page.getByLabel('Chunk z').inputValue(), { timeout: 10_000 }).toBe('44')
    await enter(page, 'Chunk x', '-3')
    await press(page, 'Paste here…')
    await confirm(page, 'Paste 2 chunks?', 'Paste')
    await holds(world, [...row(-3, -2, 44), ...row(40, 41, 40), chunk(44, 40)])
    expect(nbtAt(world, '-3,44')).toMatchObject({ xPos: -3, zPos: 44, ...tags })

    await enter(page, 'Go to', '-40 64 710')
    await press(page, 'Open its NBT')
    await shows(page, HTML)
    await press(page, 'Edit InhabitedTime')
    await enter(page, 'Value', '9007199254740993')
    await press(page, 'list')
    await press(page, 'Remove 0')
    await press(page, 'Remove 2')
    await press(page, 'Edit 3')
    await enter(page, 'Value', '33')
    for (const value of ['98', '99']) {
      await press(page, 'Add to list')
      await enter(page, 'Value', value)
    }
    await press(page, 'Take back the edit of 4')
    await press(page, 'Add to Terrain')
    await page.getByLabel('Name', { exact: true }).fill('extra')
    await enter(page, 'Value', '{a: "b"}')
    await press(page, 'Save 6 edits…')
    await confirm(page, 'Save 6 edits to this chunk?', 'Save')
    await eventually(() =>
      expect(nbtAt(world, '-3,44')).toMatchObject({ note: HTML, list: [11, 33, 99], extra: { a: 'b' } }),
    )
    expect(nbtAt(world, '-3,44').InhabitedTime.valueOf()).toBe(9007199254740993n)
    expect(nbtAt(world, '40,40')).toMatchObject(tags)
  })

  test('on a phone it fits, a finger selects and pans, and two fingers zoom', async () => {
    const { page } = await view(LAND, PHONE)
    expect(await page.locator('main').evaluate((main) => main.scrollWidth - main.clientWidth)).toBe(0)
    const at = await goTo(page, 43, 40)
    const device = await page.context().newCDPSession(page)
    async function touch(...moments) {
      for (const [index, fingers] of [...moments, []].entries()) {
        const type = index === 0 ? 'touchStart' : fingers.length > 0 ? 'touchMove' : 'touchEnd'
        await device.send('Input.dispatchTouchEvent', {
          type,
          touchPoints: fingers.map(([x, y], id) => ({ x, y, id })),
        })
      }
    }
    await page.getByRole('button', { name: /^Add to the selection/ }).tap()
    await touch([at(42, 40)], [at(44, 40)], [at(45, 40)])
    await shows(page, '4 chunks selected')
    const before = page.url()
    await touch([at(42, 40), at(44, 40)], [at(41, 40), at(45, 40)], [at(40, 40), at(46, 40)])
    await page.waitForURL(/zoom=[2-4]/)
    expect(before).toMatch(/zoom=[01]/)
    await shows(page, '4 chunks selected')
    await page.getByRole('button', { name: /^Move and inspect/ }).tap()
    await touch([at(43, 40)], [at(43, 42)], [at(43, 45)])
    await page.waitForURL(/z=6[0-3]\d/)
  })
})
