import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import org.openapitools.client.ApiClient;
import org.openapitools.client.api.*;
import org.openapitools.client.model.*;

/** Prints each case that is named, as its typed class holds it. Then it tries the other sorts of call. */
public class ReadCases {
    public static void main(String[] ids) throws Exception {
        var client = new ApiClient();
        client.updateBaseUri(System.getenv("URL"));
        client.setRequestInterceptor(r -> r.header("Authorization", "Bearer " + System.getenv("KEY")));
        var cases = new CasesApi(client);
        for (String id : ids) {
            Object typed = cases.readCase(id).getActualInstance();
            Class<?> result = typed.getClass().getMethod("getResult").getReturnType();
            if (!result.getSimpleName().endsWith("Result")) throw new AssertionError(result);
            System.out.write(client.getObjectMapper().writeValueAsBytes(typed));
            System.out.println();
        }

        File table = Files.writeString(Path.of("flows.csv"), "연도,순현금흐름\n2026,-100\n2027,121\n").toFile();
        File rest = Files.writeString(Path.of("rest.json"), "{\"rate\": 0, \"name\": \"도로\"}").toFile();
        var made = new SpreadsheetsApi(client).uploadValuation("cashflow", table, null, null, null, null, null, rest).getCashflowCase();
        assert made.getName().equals("도로") && made.getResult().getNpv() == 21;
        assert cases.changeCase(made.getId(), new CaseLabels().reference("R1"), null).getCashflowCase().getName().equals("도로");
        assert cases.listCases(null, null, "R1", null, null, "도", null, null, null).getItems().size() == 1;
        var reports = new ReportsApi(client);
        assert Files.readString(reports.readTable(made.getId(), "periods", null).toPath()).contains("121");
        assert reports.createLink(made.getId(), null, new LinkRequest().scope(LinkRequest.ScopeEnum.REPORT)).getUrl().contains("link=");
        assert cases.listEvents(made.getId()).getItems().size() == 3;
    }
}
