import { useQuery } from "@tanstack/react-query";
import { Link } from "@tanstack/react-router";
import { serverQueries } from "@/api";
import { FromServer } from "@/components/FromServer";
import { Loaded } from "@/components/Loaded";
import { MailServerSection } from "./MailServerSection";
import { MailWarning } from "./MailWarning";
import { NoticeTemplates } from "./NoticeTemplates";
import { OlderServerMail } from "./OlderServerMail";
import { useMailSetup } from "./useMailSetup";

const TO_THE_LOG = (
  <Link to="/settings" search={{ tab: "deliveries" }} className="link">
    Show deliveries
  </Link>
);

export function MailTab() {
  const notices = useQuery(serverQueries.notices);
  const { mail, isOlder } = useMailSetup();
  return (
    <FromServer what="Mail’s settings and notices" query={notices} lines={8}>
      {(loaded) => (
        <>
          {isOlder ? (
            <OlderServerMail from={loaded.from} />
          ) : (
            <Loaded query={mail} lines={3}>
              {(setup) => (
                <>
                  <MailWarning {...setup} action={TO_THE_LOG} />
                  <MailServerSection {...setup} />
                </>
              )}
            </Loaded>
          )}
          <NoticeTemplates {...loaded} />
        </>
      )}
    </FromServer>
  );
}
