// The built dashboard in headless Chromium: one browser and one `russet run` for a file, and a fresh page a test.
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

export const PHONE = { viewport: { width: 360, height: 740 }, isMobile: true, hasTouch: true }

/**
 * Defines tests that need the browser, or one that says why they were skipped. `define` gets `visit`, which opens
 * an address with Playwright's context options and gives `{ page, errors }`. The test fails if it ends with
 * `errors`: the page's exceptions, logged errors, policy violations, and requests to other hosts.
 */
export function withBrowser(title, define) {
  if (!CHROMIUM) {
    test(title, ({ skip }) => skip('skipped: Chromium is not on the PATH; set RUSSET_CHROMIUM'))
    return
  }
  describe(title, () => {
    let browser
    beforeAll(async () => {
      const { chromium } = await import('playwright-core')
      browser = await chromium.launch({ executablePath: CHROMIUM, args: ['--disable-gpu', ...STAY_OFFLINE] })
      return () => browser.close()
    })
    define((url, options) => visit(browser, url, options))
  })
}

async function visit(browser, url, options) {
  const page = await browser.newPage({
    locale: 'en-GB',
    timezoneId: 'UTC',
    reducedMotion: 'reduce',
    ...options,
  })
  const errors = []
  page.on('pageerror', (error) => errors.push(error.stack))
  // Chromium logs each violation of the content security policy, and each failed request, as an error.
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()))
  page.on('request', (request) => {
    const { origin, protocol } = new URL(request.url())
    if (protocol !== 'data:' && origin !== new URL(url).origin) errors.push(`a request to ${origin}`)
  })
  onTestFinished(async () => {
    await page.close()
    expect(errors).toEqual([])
  })
  await page.goto(url)
  return { page, errors }
}

/**
 * A `russet run` for all the tests of the suite that calls this. `config` adds to russet.yml, and `prepare` gets the
 * folder before the start. Once it runs, the result has `dir`, `url`, `token`, `link` (which signs in) and `port`.
 */
export function sharedRusset({ config = {}, files = {}, prepare } = {}) {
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
    await prepare?.(russet.dir)
    await russet.start()
  })
  afterAll(async () => {
    await russet.stop()
    rmSync(russet.dir, { recursive: true, force: true })
  })
  return russet
}
