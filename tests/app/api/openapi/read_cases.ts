// Prints each case that is named, as its typed interface holds it.
import { AnyCaseToJSON, CasesApi, Configuration } from "./client";

const cases = new CasesApi(new Configuration({ basePath: process.env.URL, accessToken: process.env.KEY }));

async function main() {
  for (const id of process.argv.slice(2)) {
    console.log(JSON.stringify(AnyCaseToJSON(await cases.readCase({ id }))));
  }
}
main();
