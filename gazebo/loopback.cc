// Preloaded into Gazebo's processes. They listen on every interface whatever GAZEBO_IP and GZ_IP
// say, with no authentication, and whoever connects can load code. This keeps them to loopback.

#include <dlfcn.h>
#include <netinet/in.h>
#include <sys/socket.h>

static bool IsStream(int socket) {
  int type = 0;
  socklen_t size = sizeof type;
  return getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &size) == 0 && type == SOCK_STREAM;
}

extern "C" int bind(int socket, const sockaddr* address, socklen_t length) noexcept {
  static const auto real_bind = reinterpret_cast<decltype(&bind)>(dlsym(RTLD_NEXT, "bind"));
  if (address && length == sizeof(sockaddr_in) && address->sa_family == AF_INET) {
    sockaddr_in local = *reinterpret_cast<const sockaddr_in*>(address);
    if (local.sin_addr.s_addr == htonl(INADDR_ANY)) {
      if (IsStream(socket)) {
        local.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
        return real_bind(socket, reinterpret_cast<const sockaddr*>(&local), length);
      }
      // Discovery is by multicast, which a socket on 127.0.0.1 would not receive. So it is tied to
      // the interface instead. Before Linux 5.7 only root may do that.
      setsockopt(socket, SOL_SOCKET, SO_BINDTODEVICE, "lo", sizeof "lo");
    }
  }
  return real_bind(socket, address, length);
}
