import { defineConfig } from "vitest/config";

export default defineConfig(({ mode }) => {
  // `--mode long` runs the property tests at full size.
  const shared = {
    env: { JSLITE_LONG: mode === "long" ? "1" : "" },
    testTimeout: mode === "long" ? 14_400_000 : 120_000,
  };
  return {
    test: {
      // By default one core is left idle, which on two is half of them.
      maxWorkers: "100%",
      projects: [
        {
          test: {
            ...shared,
            name: "unit",
            include: ["test/**/*.test.js"],
            exclude: ["test/{browser,engines,install}/**"],
          },
        },
        { test: { ...shared, name: "browser", include: ["test/browser/*.test.js"], hookTimeout: 60_000 } },
        { test: { ...shared, name: "install", include: ["test/install/*.test.js"], testTimeout: 600_000 } },
        { test: { ...shared, name: "engines", include: ["test/engines/*.test.js"], hookTimeout: 90_000 } },
      ],
    },
  };
});
