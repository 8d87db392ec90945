// The built dashboard in headless Chromium: one browser, one tab and one `russet run` for many tests.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { RUSSET } from './cli.ts'
import { writeFiles } from './temp.ts'
import { eventually, FAKE_SERVER } from './wrapped.ts'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable']
const CHROMIUM =
  process.env.RUSSET_CHROMIUM ??
  NAMES.flatMap((name) => process.env.PATH.split(delimiter).map((dir) => join(dir, name))).find(existsSync)
const STAY_OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--disable-quic',
  '--no-first-run',
  '--no-proxy-server',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
]
/** This list takes the place of Playwright's. */
const NEEDLESS_FEATURES = [
  // Chromium's own pages, which cost each window more than the dashboard does.
  'InitialWebUI',
  'PreloadTopChromeWebUI',
  'WebUIOmniboxAimPopup',
  'WebUIOmniboxFullPopup',
  'WebUIOmniboxPopup',
  'WebUIReloadButton',
  // A process or a frame for each page that is opened.
  'RenderDocument',
  'SpareRendererForSitePerProcess',
  // Playwright's, as far as they matter here.
  'AimEnabled',
  'DestroyProfileOnBrowserClose',
  'HttpsUpgrades',
  'MediaRouter',
  'NetworkTimeServiceQuerying',
  'OptimizationHints',
  'PaintHolding',
  'PreconnectToSearch',
]
const STAY_CHEAP = [
  '--disable-gpu',
  '--disable-software-rasterizer',
  '--disable-site-isolation-trials',
  '--kiosk',
  `--disable-features=${NEEDLESS_FEATURES.join()}`,
]
/** Small, since every pixel is drawn in software. */
const VIEWPORT = { width: 900, height: 560 }
const SETTINGS = { viewport: VIEWPORT, locale: 'en-GB', timezoneId: 'UTC', reducedMotion: 'reduce' }

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true }

/**
 * Defines tests that need the browser, or one that says why they were skipped. `define` gets `visit`, which opens
 * an address and gives `{ page, errors }`: in the shared tab, or with Playwright's context options in a new one. The
 * test fails if it ends with `errors`: exceptions, logged errors, policy violations, and requests to other hosts.
 */
export function withBrowser(title, define) {
  if (!CHROMIUM) {
    test(title, ({ skip }) => skip('skipped: Chromium is not on the PATH; set RUSSET_CHROMIUM'))
    return
  }
  describe(title, () => {
    let browser
    let tab
    beforeAll(async () => {
      const { chromium } = await import('playwright-core')
      browser = await chromium.launch({ executablePath: CHROMIUM, args: [...STAY_CHEAP, ...STAY_OFFLINE] })
      tab = await browser.newPage(SETTINGS)
      return () => browser.close()
    })
    define(async (url, options) => {
      if (!options) return visit(tab, url, () => leave(tab))
      const page = await browser.newPage({ ...SETTINGS, ...options })
      return visit(page, url, () => page.close())
    })
  })
}

/** With nothing left for the next test. When the page itself leaves, the tab keeps its process. */
async function leave(page) {
  await page.evaluate(() => {
    localStorage.clear()
    sessionStorage.clear()
    setTimeout(() => location.replace('about:blank'))
  })
  await page.waitForURL('about:blank')
  for (const event of ['pageerror', 'console', 'request', 'websocket']) page.removeAllListeners(event)
}

async function visit(page, url, end) {
  const errors = []
  page.on('pageerror', (error) => errors.push(error.stack))
  // Chromium logs each violation of the content security policy, and each failed request, as an error.
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  page.on('request', (request) => {
    const { origin, protocol } = new URL(request.url())
    if (protocol !== 'data:' && origin !== new URL(url).origin) errors.push(`a request to ${origin}`)
  })
  onTestFinished(async () => {
    await end()
    expect(errors).toEqual([])
  })
  await page.goto(url)
  return { page, errors }
}

/**
 * A `russet run` for all the tests of the suite that calls this. `config` adds to russet.yml. Once it runs,
 * the result has `dir`, `url`, `token`, `link` (which signs in) and `port`.
 */
export function sharedRusset({ config = {}, files = {} }) {
  let child
  let closed
  let output = ''
  const russet = {
    output: () => output,
    /** After `stop`, the dashboard comes back on the port that it had. */
    async start() {
      const settings = {
        listen: '127.0.0.1:0',
        admin: { listen: russet.url ? new URL(russet.url).host : '127.0.0.1:0' },
        proxy: { sessionServer: 'http://127.0.0.1:1' },
        server: { command: FAKE_SERVER },
        ...config,
      }
      writeFiles(russet.dir, { 'russet.yml': JSON.stringify(settings) })
      output = ''
      child = spawn(process.execPath, [RUSSET, 'run'], { cwd: russet.dir })
      closed = once(child, 'close')
      for (const stream of [child.stdout, child.stderr]) {
        stream.setEncoding('utf8').on('data', (text) => {
          output += text
        })
      }
      for (const text of ['The server is ready', 'The dashboard is at'])
        await eventually(() => expect(output).toContain(text))
      russet.port = Number(/Listening on 127\.0\.0\.1:(\d+)/.exec(output)[1])
      russet.url = /The dashboard is at (http:\/\/[\d.:]+)/.exec(output)[1]
      russet.token = readFileSync(join(russet.dir, '.russet/admin-token'), 'utf8').trim()
      russet.link = `${russet.url}/#token=${russet.token}`
    },
    async stop() {
      child?.kill('SIGTERM')
      await closed
    },
  }
  beforeAll(async () => {
    russet.dir = realpathSync(mkdtempSync(join(tmpdir(), 'russet-test-')))
    writeFiles(russet.dir, files)
    await russet.start()
  })
  afterAll(async () => {
    await russet.stop()
    rmSync(russet.dir, { recursive: true, force: true })
  })
  return russet
}
