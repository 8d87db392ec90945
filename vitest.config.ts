import { readdirSync, readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url))

/** Tests that replace a module need a worker of their own. */
const MOCKING = readdirSync('test', { recursive: true })
  .map((path) => `test/${path.replaceAll('\\', '/')}`)
  .filter((path) => path.endsWith('.test.ts') && readFileSync(path, 'utf8').includes('vi.mock('))

// Node parses these at every start, and the tests start over a thousand processes that talk only to loopback.
delete process.env.NODE_EXTRA_CA_CERTS

export default defineConfig(({ mode }) => ({
  // The shipped plugins import Russet as any other plugin does.
  resolve: {
    alias: [{ find: /^russet\/(plugin|plugin\/testing|protocol)$/, replacement: source('$1/index.ts') }],
  },
  test: {
    // A project does not inherit the mode, which is what makes a run long.
    projects: [
      // Files share their workers, since loading the source and the peers' protocols takes longer than most tests.
      {
        extends: true,
        mode,
        test: { name: 'shared', include: ['test/**/*.test.ts'], exclude: MOCKING, isolate: false },
      },
      { extends: true, mode, test: { name: 'mocking', include: MOCKING } },
    ],
    restoreMocks: true,
    unstubEnvs: true,
    unstubGlobals: true,
    // Most tests wait for processes of their own, so one worker more than there are cores keeps them busy.
    maxWorkers: availableParallelism() + 1,
    // Plain JavaScript in hundreds of files, which Node loads far faster by itself.
    server: { deps: { external: [/src\/protocol\/generated/] } },
    // Limits for a hang, not measures of speed: many tests start real processes on a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
}))
