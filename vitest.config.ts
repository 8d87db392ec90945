import { fileURLToPath } from 'node:url'
import { defineConfig } from 'vitest/config'

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url))

export default defineConfig({
  // The shipped plugins import Russet as any other plugin does.
  resolve: {
    alias: [{ find: /^russet\/(plugin|plugin\/testing|protocol)$/, replacement: source('$1/index.ts') }],
  },
  test: {
    include: ['test/**/*.test.ts'],
    // Most tests wait for processes of their own, so the core that vitest would hold back is better used.
    maxWorkers: '100%',
    // Plain JavaScript in hundreds of files, which Node loads far faster by itself.
    server: { deps: { external: [/src\/protocol\/generated/] } },
    // Limits for a hang, not measures of speed: many tests start real processes on a busy machine.
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
})
